"""Distance2APASP, Algorithm 14 of "Faster Approximate All Pairs Shortest Paths", and the
(7/3, 0)-approximation that it completes (Corollary D.2).

Guarantee: 2d where d <= 2, and 7d/3 for all pairs. Cost: n^2.
Departure: improvements are written both ways, or a pair at distance 2 can stay infinite.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

import apasp_bench as ab

from .baswana_kavitha import bk_two_one
from .steps.cascade import cascade_bound, plain_cascade


@dataclass(frozen=True)
class DistanceTwo(ab.Algorithm):
    """The paper's quadratic cascade, whose thresholds halve."""

    name = "distance-two"
    guarantee = ab.Guarantee(alpha=2, max_distance=2)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return tuple(n / 2**i for i in range(1, n.bit_length()))

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (2.0,)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        thresholds = self.thresholds(graph.n, graph.m)
        return plain_cascade(ctx, graph, thresholds, cascade_bound(len(thresholds) + 1))[0]


@dataclass(frozen=True)
class SevenThirds(DistanceTwo):
    """The paper's quadratic 7/3-approximation."""

    name = "seven-thirds"
    guarantee = ab.Guarantee(alpha=Fraction(7, 3))

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        with ctx.phase("distance-two"):
            estimate = super().run(graph, ctx)
        with ctx.phase("bk-two-one"):  # 2d + 1 is at most 7d/3 from d = 3 on
            bk_two_one(ctx, estimate, graph)
        return estimate
