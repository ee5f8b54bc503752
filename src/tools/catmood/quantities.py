"""A model's quantities for states that a result holds.

Only the program has the model's code. Told to end at the time where it starts, it writes the given
state with its quantities, and takes no step.
"""
import math
import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .compiler import cache
from .description import Description, describe
from .errors import Error, InputError
from .files.envelope import Floats
from .files.state_file import write_state
from .job import output_of, scratch_folder
from .keywords import Options, words_of

_FEWEST_CELLS = 64  # more than any scheme reaches


class Quantities:
    """`plugin` is the one that the user has named, for a result that was computed with one."""

    def __init__(self, attributes: Mapping[str, object], fields: list[str], plugin: Any) -> None:
        self._attributes = attributes
        self._fields = fields
        self._plugin = plugin
        self.obstacle = ""

    @cached_property
    def names(self) -> list[str]:
        """Empty if they cannot be computed; `obstacle` then says why."""
        try:
            return self._description.quantities
        except Error as error:
            self.obstacle = " ".join(str(error).split())
            return []

    @property
    def need_grid(self) -> bool:
        """Whether they depend on x, t or a slope. Only `in_snapshot` can compute those."""
        return self._description.quantities_need_grid

    def in_snapshot(self, path: Path, snapshot: int, time: float,
                    cells: slice) -> dict[str, Floats]:
        """All of them, as one row each."""
        return self._written({"restart": path, "restart_snapshot": snapshot, "final_time": time,
                              "model": self._model()}, cells)

    def of(self, state: Mapping[str, Floats]) -> dict[str, Floats]:
        """All of them, from the arrays of the fields and coefficients, of any one shape."""
        like = next(iter(state.values()))
        is_planar = self._description.dimensions == 2
        side = max(math.isqrt(like.size) + 1 if is_planar else like.size, _FEWEST_CELLS)
        grid = dict.fromkeys("yx" if is_planar else "x", np.arange(side) + 0.5)
        extent: Options = {"cells": side}
        for axis in grid:
            extent |= {f"{axis}_min": 0, f"{axis}_max": side}
        with scratch_folder() as folder:
            given = Path(folder, "states.h5")
            write_state(given, grid, {name: np.resize(values, side ** len(grid))
                                      for name, values in state.items()}, self._description.version)
            rows = self._written({**self._options, **extent, "init_file": given}, slice(None))
        return {name: row.ravel()[:like.size].reshape(like.shape) for name, row in rows.items()}

    def _written(self, options: Options, cells: slice) -> dict[str, Floats]:
        with scratch_folder() as folder:
            answer = Path(folder, "quantities.h5")
            output_of(words_of({**options, "output": answer, "output_fields": self.names,
                                "quiet": True}))
            with h5py.File(answer, "r", locking=False) as file:
                return {name: file[name][:1, cells] for name in self.names}

    @cached_property
    def _description(self) -> Description:
        found = describe({**self._options, **{f"init_{field}": 0 for field in self._fields}})
        if (found.fields, found.fingerprint) != (self._fields,
                                                 self._attributes.get("plugin_fingerprint", "")):
            raise InputError("it was computed with another model than the one named")
        return found

    @cached_property
    def _options(self) -> Options:
        parameters = {name: value for name, value in self._attributes.items()
                      if name.startswith("model_") and isinstance(value, (int, float))}
        return {"model": self._model(), **parameters, "scheme": "first-order", "final_time": 0}

    def _model(self) -> Any:
        """A result file is data, so it must not choose code to load."""
        if "plugin" not in self._attributes:
            name = str(self._attributes.get("model", ""))
            if not re.fullmatch(r"[A-Za-z][\w-]*", name):
                raise InputError("it does not name its model")
            return name
        if self._plugin is not None:
            return Path(self._plugin)
        recorded = Path(str(self._attributes["plugin"]))
        if cache.holds(recorded):  # the user's own, and nothing but formulas
            return recorded
        raise InputError(f"it was computed with the plugin {recorded}; if you trust that, name it "
                         "with -model, or in Python with model=")
