"""Searches that stay near their source."""

import numpy as np

import apasp_bench as ab


def induced_below(graph: ab.Graph, degree: float) -> ab.Graph:
    """The subgraph induced by the degrees below this one.

    The paper takes the edges with one such end, which bounds the number of edges but no degree.
    """
    return graph.subgraph(graph.arcs_within(graph.degrees < degree))


def shallow_searches(
    ctx: ab.Context,
    estimate: np.ndarray,
    graph: ab.Graph,
    depth: int,
    from_degree: float = np.inf,
    below_degree: float = np.inf,
) -> None:
    """Search to `depth` from each degree up to `from_degree`, among those below `below_degree`."""
    with ctx.phase(f"depth-{depth}"):
        sources = graph.degrees <= from_degree
        ctx.shallow_search(estimate, induced_below(graph, below_degree), sources, depth)
