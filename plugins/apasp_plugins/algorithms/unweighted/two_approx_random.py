"""Random2ApproxAPSP, Algorithm 1 of "Faster Approximate All Pairs Shortest Paths".

Guarantee: 2d for all pairs (Theorem 3.1).
Cost: n^omega(1, 1 - x, 1) + n^(1.5 + x) expected, which is n^2.032, or n^2.25 with no fast product.
Departures: the heavy paths stop at degree n^x, not at a last level that is all of V.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .baswana_kavitha import bk_two
from .dhz import dense_cascade
from .parameters import Balanced, require_share
from .steps.heavy_paths import heavy_paths


@dataclass(frozen=True)
class TwoApproxRandom(Balanced):
    """The paper's randomised 2-approximation, on a bounded product."""

    name = "two-approx-random"
    guarantee = ab.Guarantee(alpha=2)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return (self.heavy_degree(n),)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float, float]:
        return omega(1, 1 - x, 1), 1.5 + x

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        return _two_approx(ctx, graph, self.heavy_degree(graph.n), long=22, combinatorial=False)


@dataclass(frozen=True)
class TwoApproxCombinatorial(ab.Algorithm):
    """The paper's randomised 2-approximation, balanced for the cubic product."""

    name = "two-approx-combinatorial"
    guarantee = ab.Guarantee(alpha=2)
    x: float | None = None

    def __post_init__(self) -> None:
        require_share("x", self.x)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return (round(max(1, n) ** (self.chosen_x or 0.0), 9),)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float, float]:
        return 3 - x, 1.5 + x

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        degree = self.thresholds(graph.n, graph.m)[0]
        return _two_approx(ctx, graph, degree, long=4, combinatorial=True)


def _two_approx(
    ctx: ab.Context, graph: ab.Graph, degree: float, long: int, combinatorial: bool
) -> np.ndarray:
    # The cascade goes first: the other two only lower the matrix, so one holds all three.
    with ctx.phase("dhz-dense"):  # d + C is at most 2d from d = C on
        estimate = dense_cascade(ctx, graph, long)
    heavy_paths(ctx, estimate, graph, degree, cap=long + 1, combinatorial=combinatorial)
    with ctx.phase("bk-two"):
        bk_two(ctx, estimate, graph.subgraph(graph.arcs_touching(graph.degrees < degree)))
    return estimate
