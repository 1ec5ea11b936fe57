"""FMMLongMultiplicativeAPASP, Algorithm 5 of "Faster Approximate All Pairs Shortest Paths".

Guarantee: 2d where d >= k (Theorem 4.2). Cost: n^(2 + x/q) expected, where q = l - k + 2; that is
n^2.020 for k = 4.
Departures: the threshold n^x is part of the decomposition, and M is rounded up to be even.
The levels count from 1 here, not from k - 2.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

import apasp_bench as ab

from .baswana_kavitha import bk_two
from .dhz import dense_cascade
from .long_paths import ForLongPaths
from .parameters import Balanced
from .steps.cascade import cascade, geometric
from .steps.heavy_paths import heavy_paths


@dataclass(frozen=True)
class LongPathsFmm(ForLongPaths, Balanced):
    """The paper's 2-approximation of long distances, on a bounded product."""

    name = "long-paths-fmm"

    def __post_init__(self) -> None:
        ForLongPaths.__post_init__(self)
        Balanced.__post_init__(self)

    @property
    def steps(self) -> int:
        """q, the number of thresholds."""
        return _best(self.k, ab.MatrixCost(self.omega))[0]

    @property
    def long(self) -> int:
        """M: the least even beta at which the dense cascade costs no more than the rest."""
        exponent = _best(self.k, ab.MatrixCost(self.omega))[1].exponent
        excess = max(exponent - 2, 0.01 / self.k)  # at omega = 2 no M is cheap enough; any is right
        return 2 * math.ceil(round((1 / excess + 1) / 3, 9))

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return self.heavy_degree(n), *geometric(self.heavy_degree(n), self.steps)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float, ...]:
        return _terms(self.k, self.steps, x, omega)

    def balance(self, omega: ab.MatrixCost) -> Any:
        return _best(self.k, omega)[1]

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        with ctx.phase("dhz-dense"):  # d >= M
            estimate = dense_cascade(ctx, graph, self.long)
        with ctx.phase("decompose"):
            parts = ctx.decompose(graph, self.thresholds(graph.n, graph.m))
        own = ctx.estimate(graph, ab.Guarantee(beta=self.long))
        level = parts.depth - (self.k // 2 - 1)
        ends = parts.hubs(level), parts.hubs(level + 1)
        heavy_paths(ctx, own, graph, parts.thresholds[0], ends, cap=self.long + 2)
        cascade(ctx, own, parts, first=2)
        ctx.merge(estimate, own)
        del own
        with ctx.phase("bk-two"):
            bk_two(ctx, estimate, graph.subgraph(parts.arcs(2)))
        return estimate


def _terms(k: int, steps: int, x: float, omega: ab.MatrixCost) -> tuple[float, ...]:
    y = x / steps
    return omega(1 - (k - 2) * y / 2, 1 - x, 1 - (k - 4) * y / 2), 2 + y, 1.5 + x


@cache
def _best(k: int, omega: ab.MatrixCost) -> tuple[int, Any]:
    """The best q and its balance. More steps cheapen the cascade and enlarge the product."""

    def balanced(steps: int) -> Any:
        return omega.balance(lambda x: _terms(k, steps, x, omega))

    steps, best = k // 2, balanced(k // 2)
    # Near omega = 2 the gain never ends, and is lost in the log factors long before this limit.
    while steps < 25 * k and (after := balanced(steps + 1)).exponent < best.exponent - 1e-11:
        steps, best = steps + 1, after
    return steps, best
