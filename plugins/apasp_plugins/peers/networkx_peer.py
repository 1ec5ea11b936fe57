"""NetworkX's exact distances."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import apasp_bench as ab

from .peer import Peer, edge_triples, matrix_from_mappings

# What its Dijkstra, in Python, spends on a vertex and an arc, in steps of Floyd-Warshall in NumPy.
_VERTEX_COST, _ARC_COST = 500, 75


@dataclass(frozen=True)
class Networkx(Peer):
    """NetworkX's breadth-first search, Dijkstra or Floyd-Warshall, on one thread."""

    name = "networkx"
    module = "networkx"

    def convert(self, library: Any, graph: ab.Graph) -> Any:
        native = library.empty_graph(graph.n)
        native.add_weighted_edges_from(edge_triples(graph))
        return native

    def search(self, library: Any, native: Any, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        if not graph.weighted:
            rows = library.all_pairs_shortest_path_length(native)
        elif _VERTEX_COST * graph.n + _ARC_COST * 2 * graph.m < graph.n**2:
            rows = library.all_pairs_dijkstra_path_length(native)
        else:
            return library.floyd_warshall_numpy(native)
        return matrix_from_mappings(graph.n, rows, ctx)
