"""run/gallery, on the cases that need no plugin. The tests of the plugins use its other truths."""
import re

from PIL import Image
from test_speed_scripts import script

BUILT_IN = ["sod", "shu-osher", "blast-waves", "stiff-box", "manufactured", "lake",
            "jump", "dam", "flood"]


def test_the_page_is_what_the_script_writes(catmood):
    script(catmood, "gallery", "--quick", *BUILT_IN)
    pages = [page.read_text(encoding="utf-8") for page in (
        catmood.folder / "out" / "gallery.md", catmood.root / "docs" / "gallery.md")]
    errors = (re.findall(r"Error: (.*)\.", each) for each in pages)
    for name, found, quoted in zip(BUILT_IN, *errors):
        last_digit = 10.0**(int(quoted.partition("e")[2] or -99) - 1)
        assert abs(float(found) - float(quoted)) <= max(1.5 * last_digit, 1e-13), (
            f"{name} has the error {found}; run/gallery --output docs renews the page")
    written, kept = (re.sub(r"Error: .*", "", each) for each in pages)
    assert kept.startswith(written) and kept.count("\n## ") == 21
    for name in BUILT_IN:
        assert Image.open(catmood.folder / "out" / "gallery" / f"{name}.png").size == (300, 150)
