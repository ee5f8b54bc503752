"""Which fields the results of one picture can show."""
from collections.abc import Sequence

from ..errors import InputError, listing, note
from ..files.results import FLAGS, ResultFile


def common_fields(results: Sequence[ResultFile], fields: Sequence[str] | None,
                  flags: bool) -> list[str]:
    """The fields asked for, checked; by default those of the first model that all results have."""
    for result in results:
        result.require_fields(fields or [])
    shared = fields or [name for name in results[0].usual_fields
                        if all(name in result.fields + result.usual_fields for result in results)]
    if not shared:
        raise InputError("the results have no model field in common: " + "; ".join(
            f"{result.path} has {listing(result.fields)}" for result in results))
    # One result with flags will do, since a scheme without MOOD may be drawn beside it.
    if lacking := [result.path for result in results if flags and FLAGS not in result.fields]:
        if len(lacking) == len(results):
            raise InputError(f"no flags are stored in {listing(lacking)}; "
                             "run catmood with -output_fields mood")
        note(f"no flags are stored in {listing(lacking)}")
    return list(shared)
