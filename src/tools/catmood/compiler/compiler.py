"""The compiler, with the flags that built this catmood's own models."""
import hashlib
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from .. import installation
from ..errors import InputError
from .diagnostics import summary
from .encoding import is_utf16, write_as_utf8
from .source import Source

# Hidden and bound to itself, a plugin shares no code with the program or with another plugin.
_PLUGIN_FLAGS = ["-std=c++20", "-O3", "-DNDEBUG", "-fPIC", "-fvisibility=hidden",
                 "-fvisibility-inlines-hidden", "-Werror=return-type"]
_LINK_FLAGS = ["-shared", "-Wl,-Bsymbolic", "-Wl,--no-undefined"]


class Compiler:
    def __init__(self, program: str | None = None, user_flags: Sequence[str] = (),
                 verbose: bool = False) -> None:
        toolchain = installation.toolchain()
        includes = toolchain["includes"]
        flags = toolchain["flags"]
        if program is None and toolchain["native"]:
            # A login node must compile for the processor that catmood was built for.
            flags = [flag for flag in flags if flag != "-march=native"] + toolchain["native"]

        self._own_headers = [Path(path, "catmood") for path in includes]
        self._command = [program or toolchain["compiler"], *_PLUGIN_FLAGS, *flags,
                         *(f"-I{path}" for path in includes)]
        self._user_flags = user_flags
        self._verbose = verbose

    def identity(self) -> str:
        """Covers all that goes into a plugin besides its model."""
        digest = hashlib.sha256(self._run([self._command[0], "--version"]).stdout.encode())
        digest.update(os.fsencode(shlex.join([*self._command, *_LINK_FLAGS, *self._user_flags])))
        for folder in self._own_headers:
            for header in sorted(folder.rglob("*.hpp")):
                digest.update(header.read_bytes())
        return digest.hexdigest()

    def preprocess(self, header: Path) -> Source:
        if any(map(header.resolve().is_relative_to, self._own_headers)):
            raise InputError(f"{header} is part of catmood. Compile a copy of it.")
        text = self._compile(header, {header}, "", ["-E", "-w", "-include", "catmood/model.hpp"])
        return Source(header, text, self._own_headers)

    def build(self, source: Source, plugin: Path) -> None:
        self._compile(source.header, source.files,
                      f'CATMOOD_PLUGIN("{source.fingerprint()}", {source.model()})\n',
                      [*_LINK_FLAGS, "-o", str(plugin), "-include", "catmood/binding/plugin.hpp"])

    def _compile(self, header: Path, user_files: set[Path], unit: str, flags: list[str]) -> str:
        with tempfile.TemporaryDirectory() as folder:
            readable = header
            if is_utf16(header):
                readable = Path(folder, header.name)
                write_as_utf8(header, readable)
                flags = [*flags, "-iquote", str(header.absolute().parent)]
            main = Path(folder, "catmood_plugin.cpp")
            main.write_text(unit, encoding="utf-8")
            done = self._run([*self._command, *flags, "-include", str(readable), str(main),
                              *self._user_flags])
        if done.returncode != 0:
            report = done.stderr if self._verbose else summary(done.stderr, user_files)
            raise InputError(f"{header} does not compile.\n{report}".rstrip())
        sys.stderr.write(done.stderr)
        return done.stdout

    def _run(self, command: list[str]) -> subprocess.CompletedProcess[str]:
        if self._verbose:
            print(shlex.join(command), flush=True)
        try:
            return subprocess.run(command, capture_output=True, encoding="utf-8",
                                  errors="surrogateescape", env={**os.environ, "LC_ALL": "C"})
        except OSError as error:
            raise InputError(f"cannot run the compiler {command[0]}: {error.strerror}.\n"
                             "Name one with -compiler.") from error
