"""SciPy's exact distances."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab


@dataclass(frozen=True)
class Scipy(ab.Algorithm):
    """scipy.sparse.csgraph.shortest_path, on one thread."""

    name = "scipy"
    guarantee = ab.Guarantee()
    weighted = True

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        with ctx.phase("convert", timed=False):
            from scipy.sparse.csgraph import shortest_path

            adjacency = graph.to_scipy().astype(np.float64)
        with ctx.phase("search"):
            ctx.count(graph.n * (2 * graph.m + graph.n))
            # Both arcs of each edge are stored, so the faster directed search is right.
            return shortest_path(adjacency, directed=True)
