"""Pieces that graphs are put together from. Edges are arrays of shape (2, count)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

import apasp_bench as ab


def pair_count(size: int) -> int:
    return size * (size - 1) // 2


def join(tails: ArrayLike, heads: ArrayLike) -> np.ndarray:
    """The edges between two arrays of vertices, which are broadcast together."""
    return np.array(np.broadcast_arrays(tails, heads), np.int64).reshape(2, -1)


def path(vertices: np.ndarray) -> np.ndarray:
    return join(vertices[:-1], vertices[1:])


def numbered_pairs(numbers: np.ndarray, size: int) -> np.ndarray:
    """Those places in the list (1, 0), (2, 0), (2, 1), (3, 0), ... of pairs below `size`."""
    vertices = np.arange(size, dtype=np.int64)
    firsts = vertices * (vertices - 1) // 2
    larger = np.searchsorted(firsts, numbers, side="right") - 1
    return join(larger, numbers - firsts[larger])


def clique_edges(size: int, first: int = 0) -> np.ndarray:
    return first + numbered_pairs(np.arange(pair_count(size)), size)


def repeated(edges: np.ndarray, copies: int, stride: int) -> np.ndarray:
    """Copies of the edges, one after another, each `stride` vertices further on."""
    return (edges[:, None, :] + stride * np.arange(copies)[:, None]).reshape(2, -1)


def assemble(
    n: int,
    parts: Sequence[np.ndarray],
    shuffle: np.random.Generator | None = None,
    weights: np.ndarray | None = None,
) -> ab.Graph:
    """The graph of all these edges, its vertices renumbered at random if `shuffle` is given."""
    edges = np.concatenate([np.empty((2, 0), np.int64), *parts], axis=1)
    if shuffle is not None:
        edges = shuffle.permutation(n)[edges]
    return ab.Graph.from_edges(n, edges[0], edges[1], weights)
