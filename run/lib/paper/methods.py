"""The methods that are compared, under the paper's names."""
from collections.abc import Sequence

Options = tuple[object, ...]
Methods = dict[str, Options]

# The paper's three pairs of ε₁ and ε₂.
TIGHT, MEDIUM, LOOSE = (1e-4, 1e-3), (1e-3, 1e-2), (1e-2, 1e-1)

OURS: Methods = {"cat2-ua": ("-scheme", "cat2-ua")}
RK2: Methods = {"RK2": ("-scheme", "imex-rk2")}
UNLIMITED: Methods = {f"CAT2-{source}": ("-scheme", f"cat2-{source}", "-mood", "off")
                      for source in ("Tay", "Trap")}


def with_mood(tolerances: tuple[float, float], sources: Sequence[str] = ("Tay", "Trap"),
              mark: str = "") -> Methods:
    return {f"CATMOOD2-{source}{mark}": ("-scheme", f"cat2-{source}", "-mood", "paper",
                                         "-mood_eps1", tolerances[0], "-mood_eps2", tolerances[1])
            for source in sources}


def comma_list(values: Sequence[float]) -> str:
    return ",".join(f"{value:g}" for value in values)
