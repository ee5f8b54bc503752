"""A plugin beside the built-in model of the same source; restarts; plugins that do not fit."""
import ctypes
import os
import shlex
import shutil

import h5py
import numpy as np
import pytest
from conftest import ROOT, Program

CASE = ["-problem", "broadwell-riemann-1", "-overwrite"]
PLUGIN = ["-model", "./gas.so"]


class Stamp(ctypes.Structure):
    _fields_ = [("version", ctypes.c_char_p), ("index_bits", ctypes.c_int),
                ("vector_width", ctypes.c_int), ("instruction_sets", ctypes.c_char_p)]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    builder = Program(tmp_path_factory.mktemp("plugin"))
    shutil.copy(ROOT / "include/catmood/models/broadwell.hpp", builder.folder / "gas.hpp")
    plugin = builder.folder / "gas.so"
    plugin.write_text("mapped by a running job")
    with open(plugin) as old:
        builder.tool("catmood-compile", "gas.hpp")
        assert old.read() == "mapped by a running job"
    return plugin


@pytest.fixture(autouse=True)
def plugin(built, catmood):
    shutil.copy(built, catmood.folder)
    return catmood.folder / built.name


def final_bits(path):
    with h5py.File(path) as result:
        return [result[field][-1].tobytes() for field in ("rho", "m", "z")]


def with_other_fingerprint(catmood, plugin, copy):
    catmood(*CASE, *PLUGIN, "-max_steps", 3, "-output", "part.h5")
    with h5py.File(catmood.folder / "part.h5") as result:
        fingerprint = result.attrs["plugin_fingerprint"]
    fingerprint = fingerprint.encode() if isinstance(fingerprint, str) else bytes(fingerprint)
    assert fingerprint in plugin.read_bytes()
    copy.write_bytes(plugin.read_bytes().replace(fingerprint, b"0" * len(fingerprint)))


def library(catmood, name, code):
    (catmood.folder / "stub.cpp").write_text(code)
    catmood.execute([os.environ.get("CATMOOD_CXX", "c++"), "-shared", "-fPIC", "stub.cpp",
                     "-o", name])


@pytest.mark.parametrize("scheme", ["cat2-ua", "cat2-tay", "cat2-trap", "imex-rk2", "first-order",
                                    "petsc-ts"])
def test_a_plugin_gives_the_bits_of_the_built_in_model(catmood, scheme):
    case = [*CASE, "-scheme", scheme, "-epsilon", 0.01]
    built_in = catmood.summary(*case, "-output", "a.h5")
    loaded = catmood.summary(*case, *PLUGIN, "-output", "b.h5")
    assert final_bits(catmood.folder / "a.h5") == final_bits(catmood.folder / "b.h5")
    for key in ("vector_width", "steps_at_once"):
        assert loaded[key] == built_in[key]


def test_a_restart_takes_the_same_plugin_from_any_path(catmood, plugin):
    catmood(*CASE, *PLUGIN, "-output", "whole.h5")
    catmood(*CASE, *PLUGIN, "-max_steps", 20, "-output", "part.h5")
    plugin.rename(catmood.folder / "moved.so")
    catmood("-restart", "part.h5", "-model", "moved.so", ranks=2)
    assert final_bits(catmood.folder / "part.h5") == final_bits(catmood.folder / "whole.h5")


def test_a_restart_refuses_another_model_of_the_same_name(catmood, plugin):
    with_other_fingerprint(catmood, plugin, catmood.folder / "other.so")
    catmood(*CASE, "-max_steps", 3, "-output", "built_in.h5")
    for result, model in [("part.h5", "./other.so"), ("part.h5", "broadwell"),
                          ("built_in.h5", "./gas.so")]:
        assert "is not the model" in catmood.refusal("-restart", result, "-model", model)


def test_a_result_file_loads_no_code(catmood):
    catmood(*CASE, *PLUGIN, "-max_steps", 3, "-output", "part.h5")
    library(catmood, "gas.so",
            '#include <cstdio>\nstatic auto* mark = std::fopen("loaded", "w");')
    assert "name it yourself with -model" in catmood.refusal("-restart", "part.h5")
    with h5py.File(catmood.folder / "part.h5", "r+") as result:
        del result.attrs["plugin"]
        result.attrs["model"] = "./gas.so"
    assert "./gas.so" in catmood.refusal("-restart", "part.h5")
    assert not (catmood.folder / "loaded").exists()
    assert "holds no catmood model" in catmood.refusal(*CASE, *PLUGIN)
    assert (catmood.folder / "loaded").exists()


@pytest.mark.parametrize("member, cause", [
    ("version", "catmood version 0.1"), ("index_bits", "an index width of 16 bits"),
    ("vector_width", "a vector width of 16")])
def test_a_plugin_of_another_build_is_refused_before_it_is_called(catmood, built, member, cause):
    ours = Stamp.in_dll(ctypes.CDLL(str(built)), "catmood_plugin_stamp")
    stamp = Stamp(ours.version, ours.index_bits, ours.vector_width, b"")
    setattr(stamp, member, b"0.1" if member == "version" else 16)
    library(catmood, "other.so", f"""
        #include "{ROOT}/include/catmood/binding/build_stamp.hpp"
        extern "C" const catmood::BuildStamp catmood_plugin_stamp{{
            "{stamp.version.decode()}", {stamp.index_bits}, {stamp.vector_width}, ""}};
        extern "C" void catmood_plugin_model(void*) {{ __builtin_trap(); }}""")
    message = catmood.refusal(*CASE, "-model", "./other.so", ranks=2)
    assert cause in message and "catmood-compile" in message


def test_a_plugin_with_other_containers_is_refused(catmood):
    header = ROOT / "include/catmood/models/euler.hpp"
    assert "Compile a copy" in catmood.tool("catmood-compile", header, status=2).stderr
    hint = catmood.tool("catmood-compile", shutil.copy(header, catmood.folder), "-o", "Al's gas.so",
                        "-schemes", "first-order", "--", "-O0", "-D_GLIBCXX_DEBUG"
                        ).stdout.partition("Use it with catmood")[2]
    assert "with _GLIBCXX_DEBUG" in catmood.refusal("-problem", "sod", *shlex.split(hint))


def test_files_that_are_no_plugins_are_refused(catmood, plugin):
    (catmood.folder / "short.so").write_bytes(plugin.read_bytes()[:20000])
    (catmood.folder / "text.so").write_text("text")
    for path, cause in [("short.so", "cut short"), ("text.so", "not a plugin"),
                        ("absent.so", "no such file"), ("./", "not a file"),
                        ("gas.hpp", "this is a header"), ("x" * 300 + ".so", "too long")]:
        assert cause in catmood.refusal(*CASE, "-model", path)


def test_ranks_must_see_the_same_plugin(catmood, plugin):
    node = catmood.folder / "node"
    node.mkdir()
    program = catmood.command(*CASE, *PLUGIN)
    last_rank_elsewhere = '[ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" != 2 ] || cd node; exec "$@"'
    command = [*catmood.launcher(3), "sh", "-c", last_rank_elsewhere, "sh", *program]
    assert "no such file" in catmood.execute(command, status=2).stderr
    with_other_fingerprint(catmood, plugin, node / "gas.so")
    assert "the ranks see different plugins" in catmood.execute(command, status=2).stderr


# Its quantities are NaN outside the admissible states, and each depends on all fields.
RELATIVISTIC_GAS = """
#include <catmood/model.hpp>
struct Gas {
  static constexpr auto name = "fast";
  static constexpr std::array fields{"D", "S", "E"};
  static constexpr std::array quantities{catmood::Quantity{"rho", "D"}, catmood::Quantity{"v", "S"},
                                         catmood::Quantity{"p", "E"}};
  static constexpr int relaxed = 0;
  template <class T> using State = catmood::State<T, 3>;
  // The enthalpy is rho + 2p.
  template <class T> State<T> derived(const State<T>& U) const {
    const auto& [D, S, E] = U;
    T p = E - sqrt(D * D + S * S);
    for (int i = 0; i < 30; ++i) {
      const T v = S / (E + p), root = sqrt(1 - v * v);
      p = p - (E - S * v - D * root - p) / (v * v * (1 - D / (root * (E + p))) - 1);
    }
    const T v = S / (E + p);
    return {D * sqrt(1 - v * v), v, p};
  }
  template <class T> State<T> flux(const State<T>& U) const {
    const auto [rho, v, p] = derived(U);
    return {U[0] * v, U[1] * v + p, U[1]};
  }
  template <class T> catmood::State<T, 2> speeds(const State<T>&) const { return {T(-1), T(1)}; }
  template <class T> auto admissible(const State<T>& U) const {
    return U[0] > 0 && U[2] > sqrt(U[0] * U[0] + U[1] * U[1]);
  }
};
CATMOOD_MODEL(Gas);
"""


def test_coupled_quantities_give_initial_data_wherever_they_are_admissible(catmood):
    (catmood.folder / "fast.hpp").write_text(RELATIVISTIC_GAS)
    catmood.tool("catmood-compile", "fast.hpp", "-schemes", "cat2-ua", "--", "-O0")
    rho, v, p = (each.ravel() for each in np.meshgrid([1e-3, 1, 1e3], [-0.99, 0, 0.3, 0.9],
                                                      [1e-4, 1, 1e3]))
    np.savetxt(catmood.folder / "start.csv", np.c_[np.arange(36) + 0.5, rho, v, p],
               header="x rho v p")
    case = ["-model", "./fast.so", "-init_file", "start.csv", "-cells", 36, "-max_steps", 0]
    catmood(*case, ranks=2)
    inertia = (rho + 2 * p) / (1 - v**2)
    with h5py.File(catmood.folder / "fast.h5") as run:
        np.testing.assert_allclose([run[field][0] for field in "DSE"],
                                   [rho / np.sqrt(1 - v**2), inertia * v, inertia - p], rtol=1e-9)
    for outside in ["-init_v", 1.1], ["-init_p", 0], ["-init_p", -1e-3]:
        assert "not admissible" in catmood.refusal(*case, *outside)
