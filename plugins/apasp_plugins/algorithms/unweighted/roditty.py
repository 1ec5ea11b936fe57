"""Roditty's sharpening of the sparse cascade on short distances. This is a reconstruction.

Guarantee: d + k - 2 where d <= k. Elsewhere it keeps the cascade's d + k.
Cost: that of `dhz-sparse:beta=k`, expected when the hubs are sampled.

A source in D_j errs by at most 2(j - 1). To err by k from both ends, a path needs 2K vertices
that climb every level; a detour by a hub near either end serves all the others.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .parameters import require_even
from .steps.cascade import geometric, plain_cascade


@dataclass(frozen=True)
class Roditty(ab.Algorithm):
    """Roditty's sparse cascade, with detours by nearby hubs."""

    name = "roditty"
    k: int = 6

    def __post_init__(self) -> None:
        require_even("k", self.k, 6)

    @property
    def guarantee(self) -> ab.Guarantee:
        return ab.Guarantee(beta=self.k - 2, max_distance=self.k)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return geometric(m / max(1, n), self.k // 2 + 1)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (2 + 2 / (self.k + 2),)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        thresholds = self.thresholds(graph.n, graph.m)
        estimate, parts = plain_cascade(ctx, graph, thresholds, ab.Guarantee(beta=self.k))
        with ctx.phase("detours"):
            radius, hub = ctx.nearest(graph, parts.hubs(parts.depth - 3))
            near = radius <= 2
            ctx.route(estimate, np.flatnonzero(near), hub[near], radius[near])
            ctx.route(estimate, *_representatives_around(parts, ~near))
        return estimate


def _representatives_around(
    parts: ab.Decomposition, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(u, rep(y), length) for each wanted u, and each y of level <= K - 2 at or next to it."""
    graph, everyone = parts.graph, np.arange(parts.graph.n)
    u, y = np.concatenate([everyone, graph.tails]), np.concatenate([everyone, graph.indices])
    keep = wanted[u] & (parts.level[y] <= parts.depth - 2)
    u, y = u[keep], y[keep]
    hub = parts.representative[y]
    length = (u != y).astype(np.int64) + (y != hub)
    order = np.argsort(length, kind="stable")
    shortest = order[np.unique((u * graph.n + hub)[order], return_index=True)[1]]
    return u[shortest], hub[shortest], length[shortest]
