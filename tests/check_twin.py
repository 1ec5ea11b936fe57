"""The check done the slow way: every simple path, in exact fractions."""

import math
from fractions import Fraction

import numpy as np

import apasp_bench as ab


def graph_of(n, edges):
    """A graph from (u, v) or (u, v, weight) tuples."""
    columns = list(zip(*edges, strict=True)) or [(), ()]
    return ab.Graph.from_edges(n, *columns)


def enumerate_paths(graph, k):
    """The distance and w(k) of each connected ordered pair."""
    weights = [1] * len(graph.indices) if graph.weights is None else graph.weights.tolist()
    found = {}

    def extend(path, lengths):
        entry = (sum(lengths), sum(sorted(lengths, reverse=True)[:k]))
        found[path[0], path[-1]] = min(found.get((path[0], path[-1]), entry), entry)
        for arc in range(graph.indptr[path[-1]], graph.indptr[path[-1] + 1]):
            if (head := int(graph.indices[arc])) not in path:
                extend([*path, head], [*lengths, Fraction(weights[arc])])

    for source in range(graph.n):
        extend([source], [])
    return found


def figures(paths, estimates, guarantee):
    """The figures of a symmetric matrix, given as a dict of its finite entries with u < v."""
    errors, stretches, shares, broken, connected = [], [], [], 0, 0
    for (u, v), (distance, heavy) in paths.items():
        if u >= v:
            continue
        connected += 1
        promised = guarantee.min_distance <= distance <= guarantee.max_distance
        if (u, v) not in estimates:
            broken += promised
            continue
        error = Fraction(estimates[u, v]) - distance
        allowed = (guarantee.alpha - 1) * distance + guarantee.beta + 2 * heavy
        broken += error < 0 or (promised and error > allowed)
        errors.append(abs(error))
        if distance:
            stretches.append(1 + error / distance)
        if promised and error > 0:
            shares.append(error / allowed if allowed else math.inf)
    return {
        "violations": broken,
        "unanswered": connected - len(errors),
        "max_error": float(max(errors)) if errors else None,
        "mean_error": float(sum(errors) / len(errors)) if errors else None,
        "max_stretch": float(max(stretches)) if stretches else None,
        "mean_stretch": float(sum(stretches) / len(stretches)) if stretches else None,
        "exact_share": errors.count(0) / connected if connected else None,
        "tightness": float(max(shares, default=0)),
    }


def matrix_of(n, estimates, dtype):
    matrix = np.full((n, n), ab.infinity(dtype), dtype)
    np.fill_diagonal(matrix, 0)
    for (u, v), estimate in estimates.items():
        matrix[u, v] = matrix[v, u] = estimate
    return matrix
