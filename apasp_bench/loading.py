"""`load_graph`: tells what kind of source it is given, and hands it on."""

from dataclasses import replace
from typing import Any

from .graph import Graph
from .memory import require_matrix
from .plugin import Algorithm
from .registry import registry


def load_graph(
    source: Any, weights: str = "auto", *, for_algorithm: Algorithm | None = None
) -> Graph:
    """A graph from a path, a generator spec, a NetworkX graph or a SciPy sparse matrix."""
    if not isinstance(source, Graph):
        from .generating import build_graph

        generator = registry().create("generator", source)
        if for_algorithm is not None:
            require_matrix(generator.n, generator.n)
            generator = generator.fit(for_algorithm)
        source = build_graph(generator)
    return replace(source, weights=None) if weights == "ignore" else source
