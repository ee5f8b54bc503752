"""Run by the build, for the build tree's catmood-compile."""
from .compiler import Compiler

if __name__ == "__main__":
    Compiler().precompile()
