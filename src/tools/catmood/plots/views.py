"""Turns checked options into a call of the function that draws the view."""
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from ..errors import InputError
from ..files.difference import Difference
from ..files.results import ResultFile
from ..files.tables import Table, select
from .animation import DEFAULT_FPS, DEFAULT_FRAMES, animate_profiles
from .convergence import plot_cost, plot_error, plot_order
from .distribution import plot_distribution
from .labels import merged_rows, result_labels
from .maps import animate_maps, plot_maps
from .options import MAPS, is_animated
from .output import save_bytes, save_figure
from .probes import plot_probes, plot_totals
from .profiles import plot_profiles
from .scaling import plot_scaling
from .spacetime import plot_spacetime
from .stability import plot_stability
from .style import Page


def draw_view(view: str, inputs: Sequence[Any], reference: ResultFile | None,
              given: dict[str, Any]) -> Figure | None:
    """The inputs are all results, or all tables."""
    page = Page(given.get("title"), given.get("size"), given.get("dpi"), given.get("log", ()))
    figure = (_of_tables(view, inputs, given, page) if isinstance(inputs[0], Table)
              else _of_results(view, inputs, reference, given, page))
    if figure and "output" in given:
        save_figure(figure, given["output"])
    return figure


def _of_results(view: str, results: Sequence[ResultFile], reference: ResultFile | None,
                given: dict[str, Any], page: Page) -> Figure | None:
    common: dict[str, Any] = {"labels": given.get("labels"), "zoom": given.get("zoom"),
                              "page": page}
    fields, flags = given.get("fields"), "flags" in given
    if "difference" in given:
        if len(results) < 2:
            raise InputError("-difference needs two results or more")
        *names, last = result_labels(results, common["labels"])
        common["labels"] = [f"({name}) − ({last})" for name in names]
        absolute = bool({"y", "colour"} & set(page.log))
        results = [Difference(result, results[-1], absolute) for result in results[:-1]]
    if view in MAPS:
        common["schlieren"] = view == "schlieren"
    if is_animated(given):
        common |= {"fields": fields, "flags": flags, "fps": given.get("fps", DEFAULT_FPS),
                   "most_frames": given.get("frames", DEFAULT_FRAMES)}
        save_bytes(animate_maps(results, **common) if view in MAPS
                   else animate_profiles(results, reference=reference, **common), given["output"])
        return None
    if view == "spacetime":
        return plot_spacetime(results, fields=fields, flags=flags, **common)
    if view in ("probes", "totals"):
        return (plot_probes if view == "probes" else plot_totals)(results, fields=fields, **common)
    common |= {"snapshots": given.get("snapshot"), "times": given.get("time")}
    if view == "distribution":
        return plot_distribution(results, **common)
    if view in MAPS:
        return plot_maps(results, fields=fields, flags=flags, **common)
    return plot_profiles(results, fields=fields, reference=reference, flags=flags, **common)


def _of_tables(view: str, tables: Sequence[Table[Any]], given: dict[str, Any],
               page: Page) -> Figure:
    if view == "scaling":
        return plot_scaling(tables, labels=given.get("labels"), page=page)
    rows: list[Any] = merged_rows(_with_schemes(tables, given.get("schemes")), given.get("labels"))
    if tables[0].kind == "stability":
        against = {"cfl-a": "a", "cfl-stiffness": "stiffness"}.get(view)
        return plot_stability(rows, against=against, page=page)
    rows = select(rows, "epsilon", given.get("epsilons"))
    rows = select(rows, "field", given.get("fields", [rows[0].field]))
    if view == "order":
        return plot_order(rows, page=page)
    plot = plot_error if view == "error" else plot_cost
    return plot(rows, norm=given.get("norm", "l1"), page=page)


def _with_schemes(tables: Sequence[Table[Any]], schemes: list[str] | None) -> Sequence[Table[Any]]:
    """A scheme must be in some table, not in each."""
    if not schemes:
        return tables
    spelling = {row.scheme.lower(): row.scheme for table in tables for row in table.rows}
    wanted = select([row for table in tables for row in table.rows], "scheme",
                    [spelling.get(scheme.lower(), scheme) for scheme in schemes])
    names = dict.fromkeys(row.scheme for row in wanted)
    return [Table(table.path, table.kind,
                  [row for name in names for row in table.rows if row.scheme == name])
            for table in tables]
