"""Exact distances: the yardstick that an approximation has to beat.

Cost: n searches of 2|E| + n each, or n^3 on a dense weighted graph.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

# Weighted searches pass over the arcs about ten times, at a fraction of the product's speed.
# The share is fixed, not measured, so that `work` is the same on every machine.
_DENSE_SHARE = 1 / 64


@dataclass(frozen=True)
class Exact(ab.Algorithm):
    """Searches from all vertices at once, or blocked Floyd-Warshall if dense and weighted."""

    name = "exact"
    guarantee = ab.Guarantee()
    weighted = True

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        if graph.weighted and 2 * graph.m > _DENSE_SHARE * graph.n**2:
            with ctx.phase("floyd-warshall"):
                return ctx.floyd_warshall(graph)
        with ctx.phase("search"):
            return ctx.distances_from(graph)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (3.0,)


@ab.hookimpl
def apasp_algorithms() -> list[type[ab.Algorithm]]:
    return [Exact]
