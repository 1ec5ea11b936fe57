"""What the peers share: the guarantee, the work charged, and the limits of float64."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import numpy as np

import apasp_bench as ab

from .libraries import require_library

EXACT_IN_FLOAT64 = 2**53


class Peer(ab.Algorithm):
    """Exact distances from another library, as float64."""

    module: ClassVar[str]
    guarantee = ab.Guarantee()
    weighted = True

    def bytes_per_pair(self, graph: ab.Graph) -> int:
        """The memory that the library needs on the way to the matrix."""
        return 8

    @abstractmethod
    def convert(self, library: Any, graph: ab.Graph) -> Any:
        """The graph in the library's own type."""

    @abstractmethod
    def search(self, library: Any, native: Any, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        """The distance matrix, with inf for unreachable."""

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        with ctx.phase("convert", timed=False):
            library = require_library(self.module)
            if graph.n == 0:
                return np.zeros((0, 0))
            ctx.require_room(self.bytes_per_pair(graph) * graph.n**2)
            native = self.convert(library, graph)
        with ctx.phase("search"):
            ctx.count(graph.n * (2 * graph.m + graph.n))
            matrix = self.search(library, native, graph, ctx)
        with ctx.phase("convert", timed=False):
            del native  # freeing a graph of Python objects is slow
            self._require_exact(graph, matrix)
        return matrix

    def _require_exact(self, graph: ab.Graph, matrix: np.ndarray) -> None:
        if graph.weights is None or graph.weights.dtype.kind == "f":
            return
        at_risk = int(graph.weights.max(initial=0)) * graph.n >= EXACT_IN_FLOAT64
        if at_risk and matrix.max(initial=0, where=matrix < np.inf) >= EXACT_IN_FLOAT64:
            raise ab.Unsupported(f"{self.name} gives float64, which rounds distances past 2^53")


def edge_arrays(graph: ab.Graph) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each edge once: its tails, heads and float64 weights, which are 1 if it has none."""
    tails = graph.tails
    upward = tails < graph.indices
    weights = np.ones(graph.m) if graph.weights is None else graph.weights[upward]
    return tails[upward], graph.indices[upward], weights.astype(np.float64)


def edge_triples(graph: ab.Graph) -> list[tuple[int, int, float]]:
    return list(zip(*(array.tolist() for array in edge_arrays(graph)), strict=True))


def matrix_from_mappings(
    n: int, rows: Iterable[tuple[int, Mapping[int, float]]], ctx: ab.Context
) -> np.ndarray:
    """The matrix of {target: distance} mappings. Only producing the rows is on the clock."""
    with ctx.phase("repack", timed=False):
        matrix = np.full((n, n), np.inf)
        np.fill_diagonal(matrix, 0)
    for source, row in rows:
        with ctx.phase("repack", timed=False):
            matrix[source, np.fromiter(row.keys(), np.intp)] = np.fromiter(row.values(), float)
    return matrix
