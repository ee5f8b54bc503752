"""Peak memory of a large run with its snapshots."""
import program

from .bench import Bench, digits

STATE_BYTES_A_CELL = 3 * 8


def peak(bench: Bench) -> None:
    cells = bench.cells(10**8)
    result = bench.report.data_file("large", suffix=".h5")
    try:
        done = program.summary("-problem", "broadwell-smooth", "-cells", cells, "-max_steps", 16,
                               "-output", result, "-overwrite")
        file_bytes = result.stat().st_size
    finally:
        result.unlink(missing_ok=True)
    bench.table(
        f"broadwell-smooth on {cells} cells: 16 steps and two snapshots",
        ["peak memory (GB)", "copies of the state", "ns a cell update", "file (GB)", "output (s)"],
        [map(digits, (done["peak_memory_bytes"] / 1e9,
                      done["peak_memory_bytes"] / (STATE_BYTES_A_CELL * cells),
                      1e9 / done["cell_updates_per_second"], file_bytes / 1e9,
                      done["seconds"]["output"]))])
