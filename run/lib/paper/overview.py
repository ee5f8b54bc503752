"""The README's picture: a jump on a fine grid, and the worst error over ε of every scheme."""
from matplotlib.axes import Axes

import program
from catmood.files.inputs import open_result
from catmood.plots.style import house_style, line_style, new_figure, point_style
from program import convergence
from report import Report

from .methods import Methods, comma_list
from .orders import XIN_JIN

SCHEMES: Methods = {
    "cat2-ua": (), "cat4-ua": (), "cat2-tay": (), "cat2-trap": (), "imex-rk2": ("-cfl", 0.5),
    "first-order": (), "petsc-ts": ()}
# Where Sod's contact is at the final time.
CONTACT = 0.68549


def _draw_contact(axes: Axes, report: Report) -> None:
    cells = 400 if report.quick else 25600
    zoom = (CONTACT - 100 / cells, CONTACT + 40 / cells)
    path = report.data_file("overview", suffix=".h5")
    for index, mood in enumerate(("sharp", "wide")):
        program.run("-problem", "sod", "-cells", cells, "-mood", mood, "-output", path,
                    "-overwrite")
        with open_result(path) as result:
            density = result.profile("rho", zoom=zoom)
        axes.plot(density.x, density.y, label=f"-mood {mood}", **line_style(index))
    axes.set(title=f"Sod's contact on {cells} cells", xlabel="x", ylabel="ρ", xlim=zoom)
    axes.locator_params("x", nbins=4)
    axes.legend()


def _draw_worst_errors(axes: Axes, report: Report) -> None:
    powers = (0, 4) if report.quick else range(11)
    sweep = (*XIN_JIN, "-init_v", 0, "-cells", 50, "-levels", 2 if report.quick else 5,
             "-epsilons", comma_list([10.0 ** -power for power in powers]))
    table = report.data_file("overview", suffix=".csv")
    for index, (scheme, options) in enumerate(SCHEMES.items()):
        rows = convergence(scheme, (*sweep, "-scheme", scheme, *options), table)
        grids = sorted({row.cells for row in rows})
        worst = [max(row.l1 for row in rows if row.cells == cells) for cells in grids]
        axes.loglog(grids, worst, label=scheme, **point_style(index))
    axes.set(title="A wave out of equilibrium: the worst of all ε", xlabel="cells",
             ylabel="L1 error")
    axes.set_xticks(grids, [str(cells) for cells in grids])
    axes.tick_params("x", which="minor", bottom=False, labelbottom=False)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


@house_style()
def reproduce(report: Report) -> None:
    figure, (contact, wave) = new_figure(report.page(""), 2, 2, (4.4, 2.7))
    _draw_contact(contact, report)
    _draw_worst_errors(wave, report)
    report.picture("overview", figure)
