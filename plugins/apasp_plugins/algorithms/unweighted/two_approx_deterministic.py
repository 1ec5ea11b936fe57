"""2ApproxAPSP, Algorithm 3 of "Faster Approximate All Pairs Shortest Paths".

Guarantee: 2d for all pairs (Theorem 3.3). Cost: n^2.072.
Departures: x is that of the analysis, 0.4414, not the pseudocode's 0.4551; and the low degrees are
searched in induced subgraphs, without which the shallow searches exceed their budget.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .additive import BoundedAdditive
from .dhz import dense_cascade
from .parameters import Balanced
from .steps.cascade import cascade, geometric
from .steps.heavy_paths import heavy_paths, through_dominators
from .steps.shallow import induced_below, shallow_searches

LONG = 12  # C
LEVELS = 7  # k


@dataclass(frozen=True)
class TwoApproxDeterministic(Balanced):
    """The paper's deterministic 2-approximation (with the greedy decomposer)."""

    name = "two-approx-deterministic"
    guarantee = ab.Guarantee(alpha=2)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return self.heavy_degree(n), *geometric(self.heavy_degree(n), LEVELS)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float, ...]:
        return omega(1, 1 - x, 1), 1 + 2 * x, 1 + (3 * LEVELS - 4) * x / LEVELS, 2 + x / LEVELS

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        with ctx.phase("dhz-dense"):  # d >= 12
            estimate = dense_cascade(ctx, graph, LONG)
        with ctx.phase("bounded-additive"):  # 6 <= d <= 12
            middle = BoundedAdditive(6, LONG, omega=self.omega)
            ctx.merge(estimate, middle.estimates(graph, ctx, beyond_bound=False))
        ctx.merge(estimate, self.short_paths(graph, ctx))
        return estimate

    def short_paths(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        """d + 2 where d <= 3, and d + 4 where d <= 5."""
        heavy, *thresholds = self.thresholds(graph.n, graph.m)
        estimate = ctx.estimate(graph, ab.Guarantee(beta=4))
        heavy_paths(ctx, estimate, graph, heavy, cap=LONG + 1)
        with ctx.phase("decompose"):
            light = induced_below(graph, heavy)
            parts = ctx.decompose(light, thresholds)
        with ctx.phase("first-level"):
            ends = parts.hubs(LEVELS), parts.hubs(LEVELS - 1)
            through_dominators(ctx, estimate, light, parts.hubs(1), ends, cap=LONG + 2)
        s_1, s_2 = parts.thresholds[:2]
        shallow_searches(ctx, estimate, light, depth=2)
        shallow_searches(ctx, estimate, light, depth=3, from_degree=s_2, below_degree=s_1)
        cascade(ctx, estimate, parts, pull=True)
        return estimate
