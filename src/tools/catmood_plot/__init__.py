"""The names under which catmood 1.0 had the modules that read and draw."""
import importlib
import sys

_MODULES = ["errors", "files.inputs", "files.results", "files.tables", "plots.animation",
            "plots.convergence", "plots.output", "plots.probes", "plots.profiles", "plots.scaling",
            "plots.spacetime", "plots.stability", "plots.style"]

for _module in _MODULES:
    _name = _module.rpartition(".")[2]
    globals()[_name] = importlib.import_module(f"catmood.{_module}")
    sys.modules[f"{__name__}.{_name}"] = globals()[_name]
