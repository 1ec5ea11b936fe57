"""Run, check and compare approximate all-pairs shortest path algorithms."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from .arithmetic import infinity as infinity
    from .context import Context as Context
    from .decomposition import Decomposition as Decomposition
    from .decomposition import Groups as Groups
    from .distances import Distances as Distances
    from .engine.compiler import compiled as compiled
    from .engine.product import tiled_min_plus as tiled_min_plus
    from .errors import InputError as InputError
    from .errors import Unsupported as Unsupported
    from .graph import Graph as Graph
    from .guarantee import Guarantee as Guarantee
    from .hookspecs import hookimpl as hookimpl
    from .loading import load_graph as load_graph
    from .measure.cost import MatrixCost as MatrixCost
    from .plugin import Algorithm as Algorithm
    from .plugin import Decomposer as Decomposer
    from .plugin import Generator as Generator
    from .plugin import MinPlusKernel as MinPlusKernel
    from .products import Product as Product
    from .products import min_plus as min_plus
    from .report.tables import read_tables as read_tables
    from .solving import solve as solve
    from .sweeping.api import sweep as sweep
    from .sweeping.store import read_results as read_results

# Imported on first use, so that `apasp-bench --help` loads neither NumPy nor Numba.
_HOMES = {
    "Algorithm": "plugin",
    "Context": "context",
    "Decomposer": "plugin",
    "Decomposition": "decomposition",
    "Distances": "distances",
    "Generator": "plugin",
    "Graph": "graph",
    "Groups": "decomposition",
    "Guarantee": "guarantee",
    "InputError": "errors",
    "MatrixCost": "measure.cost",
    "MinPlusKernel": "plugin",
    "Product": "products",
    "Unsupported": "errors",
    "compiled": "engine.compiler",
    "hookimpl": "hookspecs",
    "infinity": "arithmetic",
    "load_graph": "loading",
    "min_plus": "products",
    "read_results": "sweeping.store",
    "read_tables": "report.tables",
    "solve": "solving",
    "sweep": "sweeping.api",
    "tiled_min_plus": "engine.product",
}
__all__ = list(_HOMES)


def __dir__() -> list[str]:
    return list(_HOMES)


if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return _import_module("importlib.metadata").version("apasp-bench")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
        return globals()[name]
