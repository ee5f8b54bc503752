"""catmood from Python. docs/python.md is the manual.

    result = catmood.run(problem="sod", cells=400)    # keywords are the program's options
    result.x, result["rho"], result.plot()
"""
import importlib
from typing import TYPE_CHECKING

from .errors import CatmoodWarning, Error, InputError, Interrupted, RunError, Stopped

if TYPE_CHECKING:
    from .model import Model, Parameter, Quantity
    from .plotting import plot
    from .result import Result, open
    from .runs import run
    from .studies import Convergence, convergence
    from .sweeps import Sweep, sweep

# Each is imported on first use, so that catmood-compile needs no library and only Model SymPy.
_HOMES = {"Model": "model", "Parameter": "model", "Quantity": "model", "plot": "plotting",
          "Result": "result", "open": "result", "run": "runs", "Convergence": "studies",
          "convergence": "studies", "Sweep": "sweeps", "sweep": "sweeps"}
__all__ = ["CatmoodWarning", "Convergence", "Error", "InputError", "Interrupted", "Model",
           "Parameter", "Quantity", "Result", "RunError", "Stopped", "Sweep", "convergence", "open",
           "plot", "run", "sweep"]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'catmood' has no attribute '{name}'")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
