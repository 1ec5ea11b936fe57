"""NetworkX's graph generators."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Any

import numpy as np

import apasp_bench as ab

from .networkx_sizes import estimated_edges

_HOMES = ("networkx.generators.", "networkx.algorithms.bipartite.generators")
_READS_FILES = "networkx.generators.atlas"
_NOT_FOR_SPECS = ("create_using", "backend", "backend_kwargs")
# A NetworkX edge is three dictionary entries and a dictionary, not a few array cells.
_COST_OF_AN_EDGE = 4


@dataclass(frozen=True, kw_only=True)
class NetworkxGraph(ab.Generator):
    """Any graph generator of NetworkX: nx:generator=barabasi_albert_graph,n=512,m=3.

    Other keys are passed to the function, and so are n and seed if it takes them.
    """

    name = "nx"
    generator: str = "karate_club_graph"
    arguments: tuple[tuple[str, Any], ...] = field(default=(), metadata={"rest": True})

    def __post_init__(self) -> None:
        super().__post_init__()
        self._call()

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        import networkx as nx

        function, call = self._call()
        self.require_room(_COST_OF_AN_EDGE * min(estimated_edges(function.__name__, call), 1e200))
        try:
            made = function(*call.args, **call.kwargs)
        except Exception as error:  # it checks few arguments, so a bad one can raise anything
            cause = str(error) or type(error).__name__
            raise ab.InputError(f"nx: {self.generator} refused its arguments: {cause}") from None
        if not isinstance(made, nx.Graph):
            raise ab.InputError(f"nx: {self.generator} does not return a single graph")
        return ab.load_graph(made)

    def _call(self) -> tuple[Callable[..., Any], inspect.BoundArguments]:
        function = _find(self.generator)
        signature = inspect.signature(function)
        takes = {k: p for k, p in signature.parameters.items() if k not in _NOT_FOR_SPECS}
        call = signature.bind_partial()
        call.arguments.update({k: getattr(self, k) for k in ("n", "seed") if k in takes})
        for key, value in self.arguments:
            if key not in takes:
                legal = ", ".join(takes) or "none"
                raise ab.InputError(f"{self.generator} has no parameter {key!r}; it takes {legal}")
            call.arguments[key] = list(value) if isinstance(value, tuple) else value
        required = (k for k, p in takes.items() if p.default is p.empty and p.kind != p.VAR_KEYWORD)
        if missing := [key for key in required if key not in call.arguments]:
            raise ab.InputError(f"{self.generator} needs a value for {' and '.join(missing)}")
        return function, call


def _find(name: str) -> Callable[..., Any]:
    known = _generators()
    if function := known.get(name) or known.get(f"{name}_graph"):
        return function
    nearest = get_close_matches(name, known, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else "try one such as 'petersen_graph'"
    raise ab.InputError(f"{name!r} is not a graph generator of NetworkX that can be used; {hint}")


@cache
def _generators() -> dict[str, Callable[..., Any]]:
    import networkx as nx

    homes = {name: str(getattr(value, "__module__", "")) for name, value in vars(nx).items()}
    return {
        name: getattr(nx, name)
        for name, home in homes.items()
        if home.startswith(_HOMES) and home != _READS_FILES
    }
