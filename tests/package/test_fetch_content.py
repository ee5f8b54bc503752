"""A project that takes catmood from a git URL builds and runs the example."""
import os
import shutil

from conftest import ROOT
from consumer import CMAKE, COMPILER, check_example_output


def test_fetch_content_builds_the_example(catmood):
    # A repository of the files as they are now, committed or not.
    origin = catmood.folder / "origin"
    for folder in ("docs", "include", "run", "src"):
        shutil.copytree(ROOT / folder, origin / folder)
    shutil.copy(ROOT / "CMakeLists.txt", origin)
    git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@localhost",
           "-c", "commit.gpgsign=false"]
    for words in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "All files"]):
        catmood.execute([*git, *words])
    shutil.copytree(ROOT / "run" / "library", catmood.folder / "project")

    catmood.execute([CMAKE, "-S", "project", "-B", "build", COMPILER,
                     f"-DCATMOOD_GIT={origin.as_uri()}", "-DCATMOOD_FAST_KERNELS=OFF",
                     f"-DCATMOOD_PETSC_MODULE={os.environ.get('CATMOOD_PETSC_MODULE', 'PETSc')}",
                     f"-DCMAKE_PROJECT_catmood_INCLUDE={ROOT}/tests/package/one_unit.cmake",
                     "-DCMAKE_CXX_FLAGS=-DCATMOOD_SCHEMES=cat2-ua"])
    catmood.execute([CMAKE, "--build", "build", "--target", "example", "--parallel", 2],
                    timeout=850)
    mpirun = os.environ.get("CATMOOD_MPIRUN", "mpirun")
    check_example_output(catmood.execute([mpirun, "-n", 2, "build/example"]).stdout)
    # The parent's choices stay its own.
    assert "CMAKE_BUILD_TYPE:STRING=\n" in (catmood.folder / "build/CMakeCache.txt").read_text()
    assert not (catmood.folder / "build" / "CPackConfig.cmake").exists()
