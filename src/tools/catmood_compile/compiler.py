"""The compiler, with the flags that built this catmood's own models."""
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

from .diagnostics import summary
from .errors import InputError

# Hidden and bound to itself, a plugin shares no code with the program or with another plugin.
_PLUGIN_FLAGS = ["-std=c++20", "-O3", "-DNDEBUG", "-fPIC", "-fvisibility=hidden",
                 "-fvisibility-inlines-hidden", "-Werror=return-type"]
_LINK_FLAGS = ["-shared", "-Wl,-Bsymbolic", "-Wl,--no-undefined"]


class Compiler:
    def __init__(self, program: str | None, user_flags: list[str], verbose: bool) -> None:
        # Not resolved: in a build tree the package is a link, and the toolchain lies beside it.
        folder = Path(__file__).parent.parent
        toolchain = json.loads((folder / "toolchain.json").read_text(encoding="utf-8"))
        includes = [os.path.realpath(folder / path) for path in toolchain["includes"]]
        flags = toolchain["flags"]
        if program is None and toolchain["native"]:
            # A login node must compile for the processor that catmood was built for.
            flags = [flag for flag in flags if flag != "-march=native"] + toolchain["native"]

        self.own_headers = [Path(path, "catmood") for path in includes]
        self._command = [program or toolchain["compiler"], *_PLUGIN_FLAGS, *flags,
                         *(f"-I{path}" for path in includes)]
        self._user_flags = user_flags
        self._verbose = verbose

    def preprocess(self, header: Path) -> str:
        return self._run(header, "catmood/model.hpp", "", ["-E", "-w"])

    def build(self, header: Path, model: str, fingerprint: str, plugin: Path) -> None:
        self._run(header, "catmood/binding/plugin.hpp",
                  f'CATMOOD_PLUGIN("{fingerprint}", {model})\n', [*_LINK_FLAGS, "-o", str(plugin)])

    def _run(self, header: Path, prelude: str, unit: str, flags: list[str]) -> str:
        command = [*self._command, *flags, "-include", prelude, "-include", str(header),
                   "-x", "c++", "-", "-x", "none", *self._user_flags]
        if self._verbose:
            print(shlex.join(command), flush=True)
        try:
            done = subprocess.run(command, input=unit, capture_output=True, encoding="utf-8",
                                  errors="surrogateescape", env={**os.environ, "LC_ALL": "C"})
        except OSError as error:
            raise InputError(f"cannot run the compiler {command[0]}: {error.strerror}.\n"
                             "Name one with -compiler.") from error
        if done.returncode != 0:
            report = done.stderr if self._verbose else summary(done.stderr, self.own_headers)
            raise InputError(f"{header} does not compile.\n{report}".rstrip())
        sys.stderr.write(done.stderr)
        return done.stdout
