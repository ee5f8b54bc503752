"""One picture of the default scheme beside the paper's: a stiff shock, and the error against ε."""
import program
from catmood.files.inputs import open_result
from catmood.plots.style import add_legend, house_style, new_figure, point_style
from program import convergence
from report import Report

from .methods import OURS, RK2, TIGHT, comma_list, with_mood
from .orders import XIN_JIN, draw_errors

METHODS = {"cat2-ua (default)": OURS["cat2-ua"], "imex-rk2": RK2["RK2"],
           "cat2-tay, MOOD paper": with_mood(TIGHT)["CATMOOD2-Tay"]}
SHOCK = ("-problem", "broadwell-riemann-1")
ZOOM = (0.54, 0.72)


@house_style()
def reproduce(report: Report) -> None:
    cells, fine_cells = (100, 1000) if report.quick else (800, 20000)
    figure, (shock, wave) = new_figure(report.page(""), 2, 2, (4.0, 2.3))
    path = report.data_file("overview", suffix=".h5")
    curves = {label: (method, point_style(index))
              for index, (label, method) in enumerate(METHODS.items())}
    curves[f"{fine_cells} cells"] = (("-cells", fine_cells), {"color": "black", "linewidth": 0.8})
    legend = {}
    for label, (method, style) in curves.items():
        program.run(*SHOCK, *method, "-output", path, "-overwrite")
        with open_result(path) as result:
            density = result.profile("rho", zoom=ZOOM)
        legend[label], = shock.plot(density.x, density.y, **style)
    shock.set(title="A Broadwell shock at ε = 1e-8, 200 cells", xlabel="x", ylabel="ρ", xlim=ZOOM)

    sweep = (*XIN_JIN, "-init_v", 0, "-cells", cells // 2, "-levels", 2,
             "-epsilons", comma_list([10.0 ** -power for power in range(11)]))
    table = report.data_file("overview", suffix=".csv")
    draw_errors(wave, [row for label, method in METHODS.items()
                       for row in convergence(label, (*sweep, *method), table)
                       if row.cells == cells])
    wave.set_title(f"A Xin-Jin wave out of equilibrium, {cells} cells")
    add_legend(figure, legend)
    report.picture("overview", figure)
