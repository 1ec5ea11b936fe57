"""rustworkx's exact distances."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import apasp_bench as ab

from .libraries import size_rayon_pool
from .peer import Peer, edge_triples, matrix_from_mappings

_FLOYD_WARSHALL_DENSITY = 1 / 16


@dataclass(frozen=True)
class Rustworkx(Peer):
    """rustworkx's distance_matrix, or with weights its Dijkstra or Floyd-Warshall."""

    name = "rustworkx"
    module = "rustworkx"

    def bytes_per_pair(self, graph: ab.Graph) -> int:
        return 48 if _by_dijkstra(graph) else 8  # its Dijkstra answers in hash tables

    def convert(self, library: Any, graph: ab.Graph) -> Any:
        native = library.PyGraph()
        native.add_nodes_from(range(graph.n))
        native.add_edges_from(edge_triples(graph))
        return native

    def search(self, library: Any, native: Any, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        dijkstra = _by_dijkstra(graph)
        if ctx.threads > 1 or dijkstra:  # its Dijkstra always runs in the pool
            with ctx.phase("start threads", timed=False):
                size_rayon_pool(self.name, ctx.threads, lambda: _use_pool(library))
        if dijkstra:
            lengths = library.graph_all_pairs_dijkstra_path_lengths(native, float)
            with ctx.phase("repack", timed=False):
                return matrix_from_mappings(graph.n, lengths.items(), ctx)
        serial = {"parallel_threshold": graph.n + 1} if ctx.threads == 1 else {}
        if graph.weighted:
            return library.graph_floyd_warshall_numpy(native, float, **serial)
        return library.graph_distance_matrix(native, null_value=np.inf, **serial)


def _by_dijkstra(graph: ab.Graph) -> bool:
    return graph.weighted and 2 * graph.m < _FLOYD_WARSHALL_DENSITY * graph.n**2


def _use_pool(library: Any) -> None:
    library.graph_distance_matrix(library.generators.path_graph(8), parallel_threshold=0)
