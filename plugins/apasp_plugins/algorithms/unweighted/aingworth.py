"""The +2 approximation of Aingworth, Chekuri, Indyk and Motwani. This is a reconstruction.

Guarantee: d + 2 for all pairs: a path passes next to a dominator, or has only low degrees.
Cost: n^2.5.
"""

import math
from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .steps.heavy_paths import through_dominators
from .steps.shallow import induced_below


@dataclass(frozen=True)
class Aingworth(ab.Algorithm):
    """Routes through a dominating set, and exact searches among the degrees below sqrt(n)."""

    name = "aingworth"
    guarantee = ab.Guarantee(beta=2)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return (math.sqrt(n),)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (2.5,)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        (degree,) = self.thresholds(graph.n, graph.m)
        estimate = ctx.estimate(graph, self.guarantee)
        with ctx.phase("heavy-paths"):
            dominators = ctx.dominate(graph, degree)
            through_dominators(ctx, estimate, graph, dominators, combinatorial=True)
        with ctx.phase("light-paths"):
            ctx.merge(estimate, ctx.distances_from(induced_below(graph, degree)))
        return estimate
