"""The levels t_i = n/2^i, with their hubs C_i and edges F_i, that two algorithms share."""

from collections.abc import Iterator

import numpy as np

import apasp_bench as ab


def halving_thresholds(n: int, floor: float) -> list[float]:
    """n/2, n/4, ... down to the first that is at most `floor`, which is at least 1."""
    thresholds, last = [], float(n)
    while last > floor:
        last /= 2
        thresholds.append(last)
    return thresholds


def searched_levels(
    split: ab.Decomposition, ctx: ab.Context
) -> Iterator[tuple[np.ndarray, ab.Graph, np.ndarray]]:
    """For each level that has hubs: C_i, the graph of F_i, and the distances from C_i in it.

    The last level of a decomposition, whose hubs are all the vertices, is not one of them.
    """
    for i in range(1, split.depth):
        if len(hubs := split.hubs(i)):
            with ctx.phase("hub searches"):
                level = split.graph.subgraph(split.arcs(i))
                rows = ctx.distances_from(level, hubs)
            yield hubs, level, rows
