"""One picture, from its inputs and the options that were given."""
import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..files.cut import Cut
from ..files.inputs import open_input, open_result
from ..files.results import ResultFile
from ..files.tables import Table
from .options import PLANE, choose_view

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw(sources: Sequence[Path | ResultFile | Table[Any]],
         given: dict[str, Any]) -> "Figure | None":
    """Writes it too, if an output is given. An animation has no figure."""
    if "output" in given:
        _check_writable(given["output"])
    with ExitStack() as open_files:
        fields = list(given.get("fields", []))

        def opened(source: Path | ResultFile | Table[Any]) -> ResultFile | Table[Any]:
            if isinstance(source, Path):
                source = open_input(source, given.get("model"), fields)
                if isinstance(source, ResultFile):
                    open_files.enter_context(source)
            if isinstance(source, ResultFile) and not fields:
                fields.extend(source.usual_fields + source.coefficients)
            return source

        def along_cut(each: Any) -> Any:
            return open_files.enter_context(Cut(each, given["cut"])) if _is_planar(each) else each

        inputs = list(map(opened, sources))
        view = choose_view(_common_kind(inputs, "cut" in given), given)
        reference = None if "reference" not in given else open_files.enter_context(
            open_result(given["reference"], given.get("model"), fields))
        if "cut" in given:
            if not any(map(_is_planar, [*inputs, reference])):
                raise InputError("-cut takes a result of two dimensions, and there is none here")
            inputs, reference = list(map(along_cut, inputs)), along_cut(reference)
        elif _is_planar(reference):
            raise InputError(f"the reference {given['reference']} has two dimensions; give -cut")
        if "model" in given and not any(isinstance(each, ResultFile) and "plugin" in each.attributes
                                        for each in [*inputs, reference]):
            raise InputError("-model names a plugin, and no result here was computed with one")

        from .views import draw_view  # late, so that help and most errors need no matplotlib
        figure = draw_view(view, inputs, reference, given)
    return figure


def _is_planar(opened: object) -> bool:
    return isinstance(opened, ResultFile) and opened.is_planar


def _common_kind(opened: list[ResultFile | Table[Any]], is_cut: bool) -> str:
    kinds = [each.kind if isinstance(each, Table)
             else PLANE if each.is_planar and not is_cut else "result" for each in opened]
    for each, kind in zip(opened, kinds):
        if kind != kinds[0]:
            remedy = ", or give -cut" if {kind, kinds[0]} == {PLANE, "result"} else ""
            raise InputError(f"{opened[0].path} is a {kinds[0]} file and {each.path} is a {kind} "
                             f"file; one picture takes one kind{remedy}")
    return kinds[0]


def _check_writable(path: Path) -> None:
    """Says before a long read what would otherwise show only after it."""
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
