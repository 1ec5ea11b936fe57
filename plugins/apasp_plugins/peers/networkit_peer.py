"""NetworKit's exact distances."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import apasp_bench as ab

from .peer import Peer, edge_arrays


@dataclass(frozen=True)
class Networkit(Peer):
    """networkit.distance.APSP."""

    name = "networkit"
    module = "networkit"

    def bytes_per_pair(self, graph: ab.Graph) -> int:
        return 16  # its own matrix, and the copy that it hands over

    def convert(self, library: Any, graph: ab.Graph) -> Any:
        tails, heads, weights = edge_arrays(graph)
        native = library.Graph(graph.n, weighted=graph.weighted)
        if graph.m:
            native.addEdges((weights, (tails.astype(np.uint64), heads.astype(np.uint64))))
        return native

    def search(self, library: Any, native: Any, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        before = library.getMaxNumberOfThreads()
        library.setNumberOfThreads(ctx.threads)
        try:
            matrix = library.distance.APSP(native).run().getDistances(asarray=True)
        finally:
            library.setNumberOfThreads(before)
        with ctx.phase("repack", timed=False):
            matrix[matrix == np.finfo(np.float64).max] = np.inf
        return matrix
