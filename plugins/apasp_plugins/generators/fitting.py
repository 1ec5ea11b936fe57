"""Reading an algorithm's thresholds, for the families that fit themselves to it."""

import math
from collections.abc import Iterable

import apasp_bench as ab

from .edges import pair_count


def whole_degrees(thresholds: Iterable[float]) -> list[int]:
    """The least degree that reaches each threshold: distinct, ascending and above 1."""
    return sorted({math.ceil(round(s, 9)) for s in thresholds if round(s, 9) > 1})


def usual_thresholds(n: int) -> tuple[float, float]:
    """What an unfitted family aims at: three levels, evenly spaced in the exponent."""
    return n ** (2 / 3), n ** (1 / 3)


def depends_on_edges(algorithm: ab.Algorithm, n: int) -> bool:
    """Whether its thresholds follow m. On a sparse graph they then collapse to about 1."""
    return n > 0 and list(algorithm.thresholds(n, n)) != list(algorithm.thresholds(n, n * n))


def ballast(algorithm: ab.Algorithm, n: int, given: int | None, share: float) -> int:
    """The size of the extra clique that keeps such thresholds apart, unless one is given."""
    if given is not None:
        return given
    return int(n * share) if depends_on_edges(algorithm, n) else 0


def degrees_for(algorithm: ab.Algorithm, n: int, clique: int, other_edges: int = 0) -> list[int]:
    """Its thresholds as whole degrees, on a graph of that clique and those other edges."""
    if n == 0:
        return []
    thresholds = algorithm.thresholds(n, pair_count(clique) + other_edges)
    return whole_degrees(thresholds if len(thresholds) else usual_thresholds(n))
