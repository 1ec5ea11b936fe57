"""LongMultiplicativeAPASP, Algorithm 4 of "Faster Approximate All Pairs Shortest Paths".

Guarantee: 2d where d >= k (Theorem 4.1). Cost: n^(2 + 1/(2k - 2)) expected.
Departures: none from the pseudocode. Its limit of 2l + 1 on shortcuts is needed; the text's
2l - 1 is too few.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .baswana_kavitha import bk_two
from .parameters import require_even
from .steps.cascade import cascade_bound, geometric, plain_cascade


@dataclass(frozen=True)
class ForLongPaths(ab.Algorithm):
    """An algorithm that promises 2d from d = k on."""

    k: int = 4

    def __post_init__(self) -> None:
        require_even("k", self.k, 4)

    @property
    def guarantee(self) -> ab.Guarantee:
        return ab.Guarantee(alpha=2, min_distance=self.k)


@dataclass(frozen=True)
class LongPaths(ForLongPaths):
    """The paper's combinatorial 2-approximation of long distances."""

    name = "long-paths"

    @property
    def levels(self) -> int:
        return 2 * (self.k - 1)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return geometric(n, self.levels)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (2 + 1 / self.levels,)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        thresholds, bound = self.thresholds(graph.n, graph.m), cascade_bound(self.levels)
        estimate, parts = plain_cascade(ctx, graph, thresholds, bound, shortcuts=True)
        with ctx.phase("bk-two"):
            bk_two(ctx, estimate, graph.subgraph(parts.arcs(self.k - 1)))
        return estimate
