"""igraph's exact distances."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import apasp_bench as ab

from .peer import Peer, edge_arrays

# It answers in lists of Python numbers, several times the size of the matrix if asked at once.
_SOURCES_PER_CALL = 512


@dataclass(frozen=True)
class Igraph(Peer):
    """igraph.Graph.distances, on one thread."""

    name = "igraph"
    module = "igraph"

    def convert(self, library: Any, graph: ab.Graph) -> Any:
        tails, heads, weights = edge_arrays(graph)
        native = library.Graph(n=graph.n, edges=np.column_stack([tails, heads]).tolist())
        return native, weights.tolist() if graph.weighted else None

    def search(self, library: Any, native: Any, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        network, weights = native
        matrix = np.empty((graph.n, graph.n))
        for start in range(0, graph.n, _SOURCES_PER_CALL):
            stop = min(graph.n, start + _SOURCES_PER_CALL)
            rows = network.distances(range(start, stop), weights=weights)
            with ctx.phase("repack", timed=False):
                matrix[start:stop] = rows
                del rows
        return matrix
