"""AdditiveAPASP and BoundedAdditiveAPASP, Algorithms 6 and 7 of "Faster Approximate All Pairs
Shortest Paths", and the +2 algorithm of Deng et al. that they generalise.

Guarantee: d + beta for all pairs (Theorem 5.6), or where d <= bound (Theorem 5.12).
Cost: n^(2 + 2x/(beta + 2)), with x balanced against a monotone or a bounded product.
Departures: improvements are written both ways; the Euler tour walks a forest and its offsets are
taken off again; for beta = 2 the product is over V x V. `deng` is a reconstruction.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .parameters import Balanced, require_even
from .steps.cascade import cascade, geometric
from .steps.euler_tour import diameter_bound
from .steps.heavy_paths import heavy_paths


@dataclass(frozen=True)
class _ProductThenCascade(Balanced):
    """The levels count from 1 here: the first holds the degrees from n^x on."""

    @property
    def half(self) -> int:
        return int(self.guarantee.beta) // 2

    @property
    def cap(self) -> int | None:
        return None

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return self.heavy_degree(n), *geometric(self.heavy_degree(n), self.half + 1)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float, float]:
        step = x / (self.half + 1)
        shape = 1 - (self.half - 1) * step, 1 - x, min(1, 1 - (self.half - 2) * step)
        return omega.monotone(*shape) if self.cap is None else omega(*shape), 2 + step

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        return self.estimates(graph, ctx, beyond_bound=True)

    def estimates(self, graph: ab.Graph, ctx: ab.Context, beyond_bound: bool) -> np.ndarray:
        """Without `beyond_bound`, an estimate that errs by more than beta may become infinite."""
        with ctx.phase("decompose"):
            parts = ctx.decompose(graph, self.thresholds(graph.n, graph.m))
        room = self._room_beyond_bound(ctx, parts) if beyond_bound else self.guarantee
        estimate = ctx.estimate(graph, room)
        ends = parts.hubs(3), parts.hubs(4)
        heavy_paths(ctx, estimate, graph, parts.thresholds[0], ends, self.cap, keep_rows=True)
        cascade(ctx, estimate, parts, first=2)
        return estimate

    def _room_beyond_bound(self, ctx: ab.Context, parts: ab.Decomposition) -> ab.Guarantee:
        """What holds every finite estimate: beyond the bound, a detour can be of any length."""
        graph, cap = parts.graph, self.cap
        if cap is None or not len(parts.hubs(1)) or diameter_bound(ctx, graph) <= cap - 2:
            return self.guarantee
        # A product gives at most twice the cap, and each search adds at most its diameter.
        searched = (graph.subgraph(parts.arcs(i) | parts.links) for i in range(2, parts.depth + 1))
        longest = 2 * cap + sum(diameter_bound(ctx, edges) for edges in searched)
        return ab.Guarantee(beta=longest)


@dataclass(frozen=True)
class Additive(_ProductThenCascade):
    """The paper's additive approximation, on a monotone product."""

    name = "additive"
    beta: int = 4

    def __post_init__(self) -> None:
        super().__post_init__()
        require_even("beta", self.beta, 2)

    @property
    def guarantee(self) -> ab.Guarantee:
        return ab.Guarantee(beta=self.beta)


@dataclass(frozen=True)
class BoundedAdditive(Additive):
    """The paper's additive approximation of short distances, on a bounded product."""

    name = "bounded-additive"
    bound: int = 12

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (0 <= self.bound < 2**31 and self.bound % 1 == 0):
            raise ab.InputError(
                f"bound must be a whole number from 0 to 2^31 - 1, not {self.bound}"
            )

    @property
    def guarantee(self) -> ab.Guarantee:
        return ab.Guarantee(beta=self.beta, max_distance=self.bound)

    @property
    def cap(self) -> int:
        return int(self.bound) + 2


@dataclass(frozen=True)
class Deng(_ProductThenCascade):
    """The +2 approximation of Deng et al., on a monotone product."""

    name = "deng"
    guarantee = ab.Guarantee(beta=2)
