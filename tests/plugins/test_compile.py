"""What catmood-compile says of faulty headers, and what its fingerprint follows."""
import pytest
from catmood.compiler.compiler import Compiler
from conftest import ROOT

TRAFFIC = (ROOT / "run" / "models" / "traffic.hpp").read_text()


def edited(*pairs):
    text = TRAFFIC
    for old, new in pairs:
        assert old in text, old
        text = text.replace(old, new)
    return text


def refusal(catmood, text, *words):
    (catmood.folder / "m.hpp").write_bytes(text if isinstance(text, bytes) else text.encode())
    (catmood.folder / "m.so").write_text("the last good plugin")
    message = catmood.tool("catmood-compile", "m.hpp", *words, status=2).stderr
    assert len(message.splitlines()) <= 16, message
    assert sorted(path.name for path in catmood.folder.iterdir()) == ["m.hpp", "m.so"]
    assert (catmood.folder / "m.so").read_text() == "the last good plugin"
    return message


def test_all_that_is_missing_is_named_at_once(catmood):
    members = ["flux", "speeds", "relaxation", "derived", "name"]
    message = refusal(catmood, edited(*((f" {each}", f" my_{each}") for each in members)))
    assert message.count("the model needs") == len(members)
    for member in members:
        assert f" {member}" in message
    assert "static" not in message.replace("`static constexpr", "")


def test_an_optional_member_of_the_wrong_form_is_an_error(catmood):
    message = refusal(catmood, edited(
        ("admissible(const State<T, 2>& U) const", "admissible(const State<T, 2>& U)"),
        ("T(c) >= vmax", "c >= vmax"),
        ("static constexpr bool affine", "bool affine"),
        ("static constexpr auto description", "const char* description"),
        ("static constexpr std::array quantities", "Quantity quantities"),
        ("static constexpr std::array parameters", "std::array<Parameter<Traffic>, 2> parameters"),
        ("  double vmax = 1;", """double vmax = 1;
            static constexpr auto odd_fields = "y";
            static constexpr bool constant_speeds() { return true; }
            double equilibrium(double rho) const { return rho; }""")))
    for member in ["admissible", "subcharacteristic", "affine", "description", "quantities",
                   "parameters", "odd_fields", "constant_speeds", "equilibrium"]:
        assert f"`{member}` must be" in message


def test_fields_and_helpers_may_have_the_names_of_options_and_of_optional_members(catmood):
    helpers = "".join(f"template <class T> auto {name}(T x) const {{ return exp(x); }}\n"
                      for name in ("rate", "source", "carried", "rest_flux"))
    (catmood.folder / "m.hpp").write_text(edited(
        ('{"rho", "y"}', '{"columns", "snapshot"}'), ('"y"}}', '"snapshot"}}'),
        ("  double vmax", f"{helpers}double vmax")))
    assert catmood.tool("catmood-compile", "m.hpp", "--", "-O0").stderr == ""
    catmood.tool("catmood", *"-model ./m.so -init_columns 0.25 -init_snapshot 0.125 -cells 8 "
                 "-epsilon inf -final_time 0.1 -output half.h5".split())
    catmood.tool("catmood", *"-model ./m.so -restart half.h5 -final_time 0.2 "
                 "-output out.csv".split())
    assert (catmood.folder / "out.csv").read_text().splitlines()[-1].endswith(",0.25,0.125")


@pytest.mark.parametrize("old, new, cause", [
    ("int relaxed = 1", "int relaxed = 3", "needs `static constexpr int relaxed`"),
    ("int relaxed = 1", "int relaxed = 0", "`relaxation` would be ignored"),
    ("std::array fields", "std::array names", "needs `static constexpr std::array fields`"),
    ("CATMOOD_MODEL(Traffic);", "// CATMOOD_MODEL(Traffic);", "it has none"),
    ("CATMOOD_MODEL(Traffic);", "CATMOOD_MODEL(Traffic); CATMOOD_MODEL(Traffic);", "it has 2"),
    ("CATMOOD_MODEL(Traffic);", "namespace a { CATMOOD_MODEL(Traffic); }", "outside all braces"),
    ("#pragma once", '#include "absent.hpp"', "absent.hpp"),
    ("double c = 1.5;", "double c = 1.5 +;", "m.hpp:21:"),
    ("max(v, V)", "v > V ? v : V", "select(condition, a, b)"),
    ("1 - rho", "1 \N{MINUS SIGN} rho", "U+2212"),
])
def test_a_fault_gets_a_short_message(catmood, old, new, cause):
    assert cause in refusal(catmood, edited((old, new)))


def test_a_fault_in_utf_16_is_shown_at_its_line(catmood):
    message = refusal(catmood, edited(("max(v, V)", "atan(v)")).encode("utf-16"))
    assert "m.hpp:46:" in message and "a T has no other functions" in message
    assert "cmath" not in message


def test_text_that_cannot_be_read_is_named(catmood, tmp_path_factory):
    latin = edited(("speed on an empty road", "vitesse à vide")).encode("cp1252", "replace")
    assert "m.hpp:23: this line is not in UTF-8" in refusal(catmood, latin)
    assert "cut short" in refusal(catmood, TRAFFIC.encode("utf-16")[:-1])
    included = tmp_path_factory.mktemp("included") / "law.hpp"
    included.write_text("constexpr double law = 1;", encoding="utf-16")
    message = refusal(catmood, f'#include "{included}"\n{TRAFFIC}')
    assert "law.hpp" in message and "UTF-16" in message


def test_bad_commands_are_refused(catmood):
    assert "-ffast-math" in refusal(catmood, TRAFFIC, "--", "-Ofast")
    assert "cannot run the compiler" in refusal(catmood, TRAFFIC, "-compiler", "./absent")
    assert "cannot write" in refusal(catmood, TRAFFIC, "-o", "absent/m.so")
    assert "ends in .so" in refusal(catmood, TRAFFIC, "-o", "m.hpp")
    for schemes in ("cat2-ua,cat3", ""):
        assert "-schemes takes names" in refusal(catmood, TRAFFIC, "-schemes", schemes)
    assert "no file" in catmood.tool("catmood-compile", "absent.hpp", status=2).stderr


def source(folder, files, *flags, **saved_as):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, **{"encoding": "utf-8", **saved_as})
    return Compiler(None, list(flags), verbose=False).preprocess(folder / next(iter(files)))


def test_the_fingerprint_follows_the_code_and_nothing_else(tmp_path):
    main = '#include "law.hpp"\n' + edited(("double c = 1.5", "double c = law"))
    law = "#ifndef C\n#define C 1.5\n#endif\nconstexpr double law = C;"

    def fingerprint(main=main, law=law, folder="a", flags=()):
        files = {f"{folder}/m.hpp": main, f"{folder}/law.hpp": law}
        return source(tmp_path, files, *flags).fingerprint()

    original = fingerprint()
    assert original == fingerprint(main="#include <vector>\n" + main.replace(" * ", "*\n/*!*/"),
                                   law="// A remark.\n" + law, folder="another ü folder")
    others = [fingerprint(main=main.replace("1 - rho", "1 + rho")),
              fingerprint(law=law.replace("1.5", "1.6")), fingerprint(flags=["-DC=2"])]
    assert len({original, *others}) == 4


def test_a_header_means_the_same_however_it_is_saved(tmp_path):
    (tmp_path / "law.hpp").write_text("constexpr double law = 1.5;")
    files = {"m.hpp": edited(("struct", '#include "law.hpp"\nstruct'))}
    forms = [{}, {"encoding": "utf-8-sig"}, {"encoding": "utf-16", "newline": "\r\n"},
             {"encoding": "cp1253", "errors": "replace"}, {"newline": "\r"}]
    assert len({source(tmp_path, files, **form).fingerprint() for form in forms}) == 1


def test_the_model_is_the_one_that_the_header_itself_declares(tmp_path):
    files = {"m.hpp": '#include "base.hpp"\n#include <catmood/models/euler.hpp>\n'
                      "CATMOOD_MODEL(my::Mixture<2, 3>);", "base.hpp": TRAFFIC}
    assert source(tmp_path, files).model().replace(" ", "") == "my::Mixture<2,3>"


def test_a_misspelt_member_draws_a_warning(catmood):
    message = refusal(catmood, edited(("admissible", "admissable"), (" flux", " f")))
    assert "nothing uses `admissable`. Did you mean `admissible`?" in message
