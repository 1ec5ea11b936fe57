"""SciPy's exact distances."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import apasp_bench as ab

from .peer import Peer


@dataclass(frozen=True)
class Scipy(Peer):
    """scipy.sparse.csgraph.shortest_path, on one thread."""

    name = "scipy"
    module = "scipy.sparse.csgraph"

    def convert(self, library: Any, graph: ab.Graph) -> Any:
        return graph.to_scipy().astype(np.float64)

    def search(self, library: Any, native: Any, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        # Both arcs of each edge are stored, so the faster directed search is right.
        return library.shortest_path(native, directed=True)
