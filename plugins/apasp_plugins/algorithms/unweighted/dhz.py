"""The additive approximations of Dor, Halperin and Zwick, "All-Pairs Almost Shortest Paths".

Guarantee: d + beta for all pairs. Source: SparseAPASP and DenseAPASP, Algorithms 12 and 11 of
"Faster Approximate All Pairs Shortest Paths".
Cost: n^2 (m/n)^(1/K) with K = beta/2 + 1, and n^(2 + 1/K) with K = (3 beta - 2)/2.
Departures: each improvement is written to both (u, v) and (v, u). The dense +2 has three levels,
for the exponent 7/3; the formula's two would cost 5/2.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .parameters import require_even
from .steps.cascade import geometric, plain_cascade


@dataclass(frozen=True)
class DhzSparse(ab.Algorithm):
    """Dor, Halperin and Zwick's cascade for sparse graphs."""

    name = "dhz-sparse"
    beta: int = 2

    def __post_init__(self) -> None:
        require_even("beta", self.beta, 2)

    @property
    def guarantee(self) -> ab.Guarantee:
        return ab.Guarantee(beta=self.beta)

    @property
    def levels(self) -> int:
        return self.beta // 2 + 1

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return geometric(m / max(1, n), self.levels)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (2 + 1 / self.levels,)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        return plain_cascade(ctx, graph, self.thresholds(graph.n, graph.m), self.guarantee)[0]


@dataclass(frozen=True)
class DhzDense(DhzSparse):
    """Dor, Halperin and Zwick's cascade with shortcuts, for dense graphs."""

    name = "dhz-dense"

    @property
    def levels(self) -> int:
        return dense_levels(self.beta)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return geometric(n, self.levels)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        return dense_cascade(ctx, graph, self.beta)


def dense_levels(beta: int) -> int:
    return max(3, (3 * beta - 2) // 2)


def dense_cascade(ctx: ab.Context, graph: ab.Graph, beta: int) -> np.ndarray:
    """DenseAPASP(beta), which the 2-approximations call on for their long paths."""
    thresholds = geometric(graph.n, dense_levels(beta))
    return plain_cascade(ctx, graph, thresholds, ab.Guarantee(beta=beta), shortcuts=True)[0]
