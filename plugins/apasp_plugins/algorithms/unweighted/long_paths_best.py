"""Corollary E.11 of "Faster Approximate All Pairs Shortest Paths".

Guarantee: 2d where d >= k. Cost: the least of n^2 (m/n)^(2/(k + 4)), n^(2 + 1/(2k - 2)) and
n^(2 + 2/(3k + 2)), expected. The phase's name tells which algorithm ran.
Departure: the short distances take beta = k; the proof's k + 1 is odd.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .dhz import dense_cascade
from .long_paths import ForLongPaths, LongPaths
from .parameters import LARGEST, require_even
from .roditty import Roditty
from .short_additive import ShortAdditive


@dataclass(frozen=True)
class LongPathsBest(ForLongPaths):
    """Whichever combinatorial 2-approximation of long distances is cheapest for n and m."""

    name = "long-paths-best"

    def __post_init__(self) -> None:
        require_even("k", self.k, 4, LARGEST - 2)  # Roditty's algorithm runs with k + 2

    def cheapest(self, n: int, m: int) -> ab.Algorithm:
        costs: dict[ab.Algorithm, float] = {
            Roditty(self.k + 2): max(1, m / max(1, n)) ** (2 / (self.k + 4)),
            LongPaths(self.k): n ** (1 / (2 * self.k - 2)),
            ShortAdditive(self.k): n ** (2 / (3 * self.k + 2)),
        }
        return min(costs, key=costs.__getitem__)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return tuple(self.cheapest(n, m).thresholds(n, m))

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (2 + min(1 / (2 * self.k - 2), 2 / (3 * self.k + 2)),)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        chosen = self.cheapest(graph.n, graph.m)
        with ctx.phase(chosen.name):
            estimate = np.asarray(chosen.run(graph, ctx))
        if not isinstance(chosen, ShortAdditive):
            return estimate
        with ctx.phase("dhz-dense"):  # d >= k + 2
            everywhere = dense_cascade(ctx, graph, self.k + 2)
        ctx.merge(everywhere, estimate)
        return everywhere
