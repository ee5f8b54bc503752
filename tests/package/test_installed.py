"""An installation that has been moved, used with the checkout and the build tree out of reach."""
import math
import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT, Program
from consumer import CMAKE, COMPILER, check_example_output

BUILD = Program(None).bin.parent
MPIRUN = os.environ.get("CATMOOD_MPIRUN", "mpirun")
# Covers both trees with empty folders, for one command alone.
HIDE = ["unshare", "--mount", *([] if os.geteuid() == 0 else ["--map-root-user"]), "sh", "-c",
        'mount -t tmpfs none "$1" && mount -t tmpfs none "$2" && shift 2 && exec "$@"', "sh",
        BUILD, ROOT]


def can_hide(folder):
    return (shutil.which("unshare") and not any(map(folder.is_relative_to, (BUILD, ROOT)))
            and subprocess.run([*HIDE, "true"], capture_output=True).returncode == 0)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    Program(folder).execute([CMAKE, "--install", BUILD, "--prefix", folder / "first"])
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture
def run(prefix, catmood):
    """Where mounts are not allowed, test_nothing_refers_to_the_trees has to do."""
    hide = HIDE if can_hide(prefix) else []
    path = f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"
    return lambda *words: catmood.execute([*hide, *words], env={**os.environ, "PATH": path}).stdout


def test_nothing_refers_to_the_trees(prefix, catmood):
    for path in filter(os.path.isfile, prefix.rglob("*")):
        is_binary = path.read_bytes().startswith(b"\x7fELF")
        text = (catmood.execute(["readelf", "-d", path]).stdout if is_binary
                else path.read_text(errors="replace"))
        for tree in (ROOT, BUILD):
            assert not re.search(rf"(?<![\w./-]){re.escape(str(tree))}(?![\w.-])", text), path


def test_it_runs_a_case_compiles_a_model_and_plots_both(prefix, run, catmood):
    run(MPIRUN, "-n", 2, "catmood", "-problem", "sod")
    models = prefix / "share" / "catmood" / "models"
    run("catmood-compile", models / "traffic.hpp", "--", "-O0")
    assert "finished at t = 0.5" in run("catmood", "-options_file", models / "traffic.opts")
    for name in ("sod", "traffic"):
        run("catmood-plot", f"{name}.h5", "-o", f"{name}.png")
        assert (catmood.folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def import_and_run(site):
    """A command that finds the package, its program and its headers from `site` alone."""
    return ["env", "-u", "CATMOOD_BIN", f"PYTHONPATH={site}", sys.executable, "-c",
            "import catmood, catmood_plot.inputs; from catmood import installation as where; "
            "print(catmood.run(problem='sod')['pressure'][0], where.program(), "
            "*where.toolchain()['includes'], sep='\\n')"]


def check_import(printed, prefix):
    pressure, program, headers = printed.splitlines()
    assert float(pressure) == pytest.approx(1)
    assert (program, headers) == (f"{prefix}/bin/catmood", f"{prefix}/include")


def test_python_imports_it(prefix, run):
    [site] = prefix.glob("lib/python3*/site-packages")
    check_import(run(*import_and_run(site)), prefix)


def build(run, prefix, source, *options):
    run(CMAKE, "-S", source, "-B", "build", COMPILER, f"-DCMAKE_PREFIX_PATH={prefix}", *options)
    run(CMAKE, "--build", "build")


def test_find_package_builds_the_example(prefix, run):
    source = prefix / "share" / "catmood" / "library"
    assert len((source / "example.cpp").read_text().splitlines()) <= 30
    build(run, prefix, source)
    check_example_output(run(MPIRUN, "-n", 3, "build/example"))


def test_a_program_registers_its_own_model(prefix, run, catmood):
    shutil.copytree(ROOT / "tests" / "package" / "host", catmood.folder / "host")
    build(run, prefix, "host", f"-DMODELS={prefix}/share/catmood/models")
    too_early, twice, y = run("build/host").splitlines()
    assert "needs PetscInitialize" in too_early
    assert "there is a model named traffic already" in twice
    # On a uniform road, v relaxes from 0 to 1/2 as 1 - exp(-t).
    assert float(y) == pytest.approx(0.5 * (0.5 * (1 - math.exp(-1)) + 1.5 * 0.5), abs=1e-6)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps") or bool(os.environ.get("PETSC_DIR")),
                    reason="needs Debian's tools and its PETSc")
def test_the_debian_package_names_what_it_needs(catmood):
    done = catmood.execute([os.path.join(os.path.dirname(CMAKE), "cpack"), "--config",
                            BUILD / "CPackConfig.cmake", "-B", catmood.folder])
    is_native = "CATMOOD_ARCH:STRING=native" in (BUILD / "CMakeCache.txt").read_text()
    assert ("tuned for this machine" in done.stderr) == is_native
    [package] = catmood.folder.glob("catmood_*.deb")
    depends = catmood.execute(["dpkg-deb", "--field", package, "Depends"]).stdout
    for name in ("libpetsc", "libhdf5-openmpi", "libopenmpi", "libmuparser", "libyaml-cpp",
                 "libxsimd-dev", "python3-h5py", "python3-matplotlib", "python3-sympy"):
        assert name in depends
    catmood.execute(["dpkg-checkbuilddeps", "-d", depends.strip(), os.devnull])

    catmood.execute(["dpkg-deb", "--extract", package, "root"])
    assert "finished" in catmood.execute(["root/usr/bin/catmood", "-problem", "sod"]).stdout
    usr = catmood.folder / "root" / "usr"
    [site] = usr.glob("lib/python3*/*-packages")
    if sys.prefix == "/usr":
        assert f"/usr/{site.relative_to(usr)}" in sys.path
    check_import(catmood.execute(import_and_run(site)).stdout, usr)
