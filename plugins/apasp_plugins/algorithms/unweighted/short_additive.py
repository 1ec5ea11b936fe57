"""ShortAdditiveAPASP, Algorithm 15 of "Faster Approximate All Pairs Shortest Paths".

Guarantee: d + beta where d <= beta + 1 (Theorem E.1).
Cost: n^(2 + 2/(3 beta + 2)), expected when the hubs are sampled.
Departures: the last updates are written both ways; the depth-2 searches run in an induced
subgraph; and since the hubs always dominate, there is no falling back on exact distances.
"""

import math
from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .parameters import require_even
from .steps.cascade import cascade, cascade_bound, geometric
from .steps.shallow import shallow_searches


@dataclass(frozen=True)
class ShortAdditive(ab.Algorithm):
    """The paper's combinatorial additive approximation of distances up to beta + 1."""

    name = "short-additive"
    beta: int = 4

    def __post_init__(self) -> None:
        require_even("beta", self.beta, 4)

    @property
    def guarantee(self) -> ab.Guarantee:
        return ab.Guarantee(beta=self.beta, max_distance=self.beta + 1)

    @property
    def levels(self) -> int:
        return 3 * self.beta // 2 + 1

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return geometric(n, self.levels)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (2 + 1 / self.levels,)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        with ctx.phase("decompose"):
            parts = ctx.decompose(graph, self.thresholds(graph.n, graph.m))
        k0, s = self.beta - 2, (math.inf, *parts.thresholds)
        radii = {k0 + step: self.beta // 2 + 1 - step for step in range(1, self.beta // 2)}
        hubs = [parts.hubs(i) for i in range(parts.depth + 1)]
        nearby = {}
        with ctx.phase("balls"):
            for i, radius in radii.items():
                size = max(1, math.ceil(s[i]))
                balls, work = truncated_balls(graph.indptr, graph.indices, radius, size)
                ctx.count(work)
                full = balls[:, -1] >= 0
                extra = _hit(ctx, balls[full], hubs[i], graph.n)
                hubs[i:] = [np.union1d(later, extra) for later in hubs[i:]]
                owner, place = np.nonzero(np.isin(balls, parts.hubs(i + 1)) & ~full[:, None])
                nearby[i] = owner, balls[owner, place]

        estimate = ctx.estimate(graph, cascade_bound(parts.depth))
        shallow_searches(ctx, estimate, graph, depth=2, from_degree=s[k0 + 2], below_degree=s[k0])
        cascade(ctx, estimate, parts, shortcuts=True, pull=True, hubs=hubs)
        with ctx.phase("detours"):
            for i, radius in radii.items():
                distance, hub = ctx.nearest(graph, hubs[i])
                near = np.flatnonzero((hub >= 0) & (distance <= radius))
                ctx.route(estimate, near, hub[near], radius)
                ctx.route(estimate, *nearby[i], radius)
        return estimate


def _hit(ctx: ab.Context, balls: np.ndarray, hubs: np.ndarray, n: int) -> np.ndarray:
    """More hubs, so that each of these full balls holds one."""
    missed, size = balls[~np.isin(balls, hubs).any(axis=1)], balls.shape[1]
    return ctx.hitting_set(ab.Groups(size * np.arange(len(missed) + 1), missed.ravel(), n, size))


@ab.compiled
def truncated_balls(
    indptr: np.ndarray, indices: np.ndarray, radius: int, size: int
) -> tuple[np.ndarray, int]:
    """The first `size` vertices within `radius` of each, padded with -1, and the arcs scanned."""
    n = len(indptr) - 1
    balls, last_seen = np.full((n, size), -1, np.int32), np.full(n, -1, np.int32)
    depth = np.zeros(size, np.int64)
    work = n
    for u in range(n):
        ball = balls[u]
        ball[0] = last_seen[u] = u
        head, tail = 0, 1
        while head < tail < size and depth[head] < radius:
            for other in indices[indptr[ball[head]] : indptr[ball[head] + 1]]:
                work += 1
                if last_seen[other] != u:
                    ball[tail], depth[tail], last_seen[other] = other, depth[head] + 1, u
                    tail += 1
                    if tail == size:
                        break
            head += 1
    return balls, work
