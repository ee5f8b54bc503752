"""catmood.Model: equations as text or SymPy expressions."""
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from .compiler import cache
from .equations.arguments import Formula, Parameter, Quantity
from .equations.header import Header
from .equations.system import System
from .errors import InputError, listing, trying_to
from .status_line import StatusLine

__all__ = ["Model", "Parameter", "Quantity"]


class Model:
    """U_t + F_x + B U_x = S + R/ε. The equations are checked now, and compiled by the first run.

    `flux` has a formula for each of the `fields`, and `relaxation` one for each relaxed field,
    without ε. `speeds` are the slowest and the fastest wave speed. Formulas may use the fields,
    the `parameters`, the `definitions`, the `quantities`, the `coefficients`, x and t.
    `products` has the terms B U_x by field, in which NAME_x is a slope.
    With `flux_y` and `speeds_y` it has two dimensions, and the term G_y.
    docs/python.md has the rest.
    """

    def __init__(self, name: str, fields: Sequence[Any],
                 flux: Sequence[Formula] | Mapping[Any, Formula], *, speeds: Sequence[Formula],
                 relaxation: Mapping[Any, Formula] | None = None,
                 parameters: Mapping[Any, float | Parameter] | None = None,
                 definitions: Mapping[Any, Formula] | None = None,
                 quantities: Mapping[Any, Formula | Quantity] | None = None,
                 equilibrium: Mapping[Any, Formula] | None = None, admissible: Formula = None,
                 subcharacteristic: Formula = None, realizable: Formula = None,
                 unrealizable: str = "", odd_fields: Sequence[Any] = (),
                 description: str = "",
                 coefficients: Mapping[Any, float | Parameter] | None = None,
                 source: Mapping[Any, Formula] | None = None,
                 carried: Mapping[Any, Formula] | None = None,
                 rest_flux: Mapping[Any, Formula] | None = None, dries: bool = False,
                 rate: Formula = None, relaxes: Formula = None,
                 mirror: Mapping[Any, Any] | None = None,
                 velocities: Mapping[Any, Formula] | None = None,
                 drag: Mapping[Any, Formula] | None = None,
                 products: Mapping[Any, Formula] | None = None,
                 effects: Sequence[Mapping[Any, Formula]] = (), allows_vacuum: bool = False,
                 vacuum_threshold: Any = "",
                 flux_y: Sequence[Formula] | Mapping[Any, Formula] | None = None,
                 speeds_y: Sequence[Formula] | None = None, odd_fields_y: Sequence[Any] = (),
                 mirror_y: Mapping[Any, Any] | None = None) -> None:
        arguments = SimpleNamespace(**locals())
        try:
            system = System(arguments)
            self.header = Header(system).text()
        except InputError as error:
            raise InputError(f"model {name}: {error}") from None
        except RecursionError:
            raise InputError(f"model {name}: a formula is too long or nested too deeply; "
                             "name its parts under definitions") from None
        self.name = system.name
        self.fields = system.fields
        self.dimensions = 2 if system.flux_y else 1
        self.affine = system.affine
        self.constant_speeds = system.constant_speeds

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the header, which catmood-compile takes."""
        with trying_to(f"write {path}"):
            Path(path).write_text(self.header, encoding="utf-8")

    def compile(self) -> Path:
        """The plugin, from the cache if it is there."""
        plugin = cache.plugin_path(self.name, self.header)
        if not cache.holds(plugin):
            with StatusLine() as status:
                status.show(f"Compiling the model {self.name}")
                cache.compile_into(plugin, self.header)
        return plugin

    def __fspath__(self) -> str:
        return str(self.compile())

    def __repr__(self) -> str:
        return f"<catmood.Model {self.name}: {listing(self.fields)}>"
