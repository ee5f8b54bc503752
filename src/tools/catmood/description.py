"""What the program makes of a set of options, before it reads any data."""
import json
from dataclasses import dataclass

from .job import output_of
from .keywords import Options, words_of

ONLY_PRINT = ("help", "h", "version", "describe", "dry_run", "dry_run_ranks")


@dataclass(frozen=True)
class Description:
    """The keys of -describe."""

    version: str
    options: dict[str, str]
    fields: list[str]
    quantities: list[str]
    coefficients: list[str]
    quantities_need_grid: bool
    fingerprint: str
    summary: str
    dimensions: int


def describe(options: Options) -> Description:
    case = {name: value for name, value in options.items() if name not in ONLY_PRINT}
    printed = output_of([*words_of(case), "-describe"])
    # PETSc may print a log after it.
    found, _ = json.JSONDecoder().raw_decode(printed, printed.index('{\n  "'))
    return Description(**{key: found[key] for key in Description.__annotations__})
