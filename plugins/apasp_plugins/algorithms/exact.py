"""Exact distances."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab


@dataclass(frozen=True)
class Exact(ab.Algorithm):
    """Exact distances by searches from all vertices at once."""

    name = "exact"
    guarantee = ab.Guarantee()
    weighted = True

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        with ctx.phase("search"):
            return ctx.distances_from(graph)


@ab.hookimpl
def apasp_algorithms() -> list[type[ab.Algorithm]]:
    return [Exact]
