"""Rough sizes of NetworkX's graphs, to refuse one that would exhaust memory.

It matters most where n is not the number of vertices: `hypercube_graph` makes 2^n.
"""

import inspect
import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

_FORMULAS: dict[str, Callable[[Any], float]] = {
    "balanced_tree": lambda a: math.pow(a.r, a.h) + a.h,
    "barbell_graph": lambda a: a.m1**2 + a.m2,
    "binomial_tree": lambda a: math.pow(2, a.n),
    "complete_bipartite_graph": lambda a: a.n1 * a.n2,
    "complete_graph": lambda a: a.n**2 / 2,
    "complete_multipartite_graph": lambda a: sum(a.subset_sizes) ** 2 / 2,
    "dorogovtsev_goltsev_mendes_graph": lambda a: math.pow(3, a.n),
    "grid_graph": lambda a: len(a.dim) * math.prod(a.dim),
    "hypercube_graph": lambda a: a.n * math.pow(2, a.n - 1),
    "kneser_graph": lambda a: math.comb(a.n, min(a.k, 500)) * math.comb(a.n - a.k, min(a.k, 500)),
    "lollipop_graph": lambda a: a.m**2 / 2 + a.n,
    "margulis_gabber_galil_graph": lambda a: 4 * a.n**2,
    "mycielski_graph": lambda a: math.pow(3, a.n),
    "navigable_small_world_graph": lambda a: 5 * math.pow(a.n, getattr(a, "dim", 2)),
    "paley_graph": lambda a: a.p**2 / 2,
    "random_geometric_graph": lambda a: a.n**2 * min(0.5, 2 * a.radius**2),
    "random_regular_graph": lambda a: a.n * a.d / 2,
    "ring_of_cliques": lambda a: a.num_cliques * a.clique_size**2 / 2,
    "sudoku_graph": lambda a: 1.5 * a.n**6,
    "turan_graph": lambda a: a.n**2 / 2,
    "windmill_graph": lambda a: a.n * a.k**2 / 2,
}
for _names, _formula in (
    (("gnp_random_graph", "fast_gnp_random_graph"), lambda a: a.n**2 * min(1, a.p) / 2),
    (("gnm_random_graph", "dense_gnm_random_graph"), lambda a: min(a.m, a.n**2 / 2)),
    (("barabasi_albert_graph", "powerlaw_cluster_graph"), lambda a: a.n * a.m),
    (("grid_2d_graph", "hexagonal_lattice_graph"), lambda a: 3 * a.n * a.m),
    (("triangular_lattice_graph",), lambda a: 2 * a.n * a.m),
    (("watts_strogatz_graph", "newman_watts_strogatz_graph"), lambda a: a.n * a.k),
    (("connected_watts_strogatz_graph",), lambda a: a.n * a.k),
    (("caveman_graph", "connected_caveman_graph"), lambda a: a.l * a.k**2 / 2),
    (("relaxed_caveman_graph",), lambda a: a.l * a.k**2 / 2),
):
    _FORMULAS |= dict.fromkeys(_names, _formula)


def estimated_edges(name: str, call: inspect.BoundArguments) -> float:
    """A family that is not listed is taken to have about n edges."""
    try:
        return float(_FORMULAS.get(name, lambda a: a.n)(SimpleNamespace(**call.arguments)))
    except OverflowError:
        return math.inf
    except (AttributeError, TypeError, ValueError):  # no n, or arguments that NetworkX will judge
        return 0
