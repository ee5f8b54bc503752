"""Baselines from Google Benchmark: the step without the program, and a plain copy."""
import json

import program

from .bench import Bench, Measure

MODELS = {"xin-jin": "XinJin", "broadwell": "Broadwell", "euler": "Euler",
          "euler-heat": "EulerHeat"}


def kernel_rate(bench: Bench, name: str) -> Measure:
    """Measures the million cells a second of one case of step_benchmark."""
    seconds = 0.002 if bench.report.quick else 0.2

    def measure() -> float:
        printed = program.execute([
            program.path_of("step_benchmark"), f"--benchmark_filter=^{name}/",
            "--benchmark_format=json", f"--benchmark_min_time={seconds}"])
        return 1e-6 * float(json.loads(printed)["benchmarks"][0]["items_per_second"])
    return measure


def vector_width(bench: Bench) -> None:
    bench.contest("The bare step at 4096 cells, in million cell updates a second",
                  ["model", "vector", "width 1", "ratio"],
                  ([model, *(kernel_rate(bench, f"step<{name}, {n}>") for n in ("Pack", "Scalar"))]
                   for model, name in MODELS.items()))
