"""The reduction from breadth-first rows to monotone rows.

Along an Euler tour of a spanning tree, the distance from a source changes by at most 1 a step,
so distance plus time never falls. The paper tours one tree, but the graph of a level is often
disconnected: here the tour walks a forest, and pairs in different trees are masked afterwards.
"""

import numpy as np

import apasp_bench as ab


def monotone_product(
    ctx: ab.Context,
    graph: ab.Graph,
    sources: np.ndarray,
    rows: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
) -> np.ndarray:
    """The least rows[w, u] + rows[w, v] over the sources w, for u in `left` and v in `right`."""
    # The product and its reordered copy in uint32, a mask, and the operand on its way there.
    ctx.require_room((9 * len(left) + 28 * len(sources)) * len(right))
    time, tree = euler_tour(graph.indptr, graph.indices)
    order = np.argsort(time[right])
    columns = right[order]
    distances = rows[:, columns]
    filler = np.where(time[columns] < time[sources, None], 0, 3 * graph.n)
    rising = np.where(distances == ab.infinity(rows.dtype), filler, distances + time[columns])
    product = ctx.min_plus(rows[:, left].T, rising.astype(np.uint32), monotone=True)
    apart = (product == ab.infinity(product.dtype)) | (tree[left, None] != tree[columns])
    product -= time[columns].astype(product.dtype)
    product[apart] = ab.infinity(product.dtype)
    return product[:, np.argsort(order)]


def diameter_bound(ctx: ab.Context, graph: ab.Graph) -> int:
    """One to two times the largest finite distance."""
    roots = euler_tour(graph.indptr, graph.indices)[1] == np.arange(graph.n)
    return 2 * int(ctx.nearest(graph, roots)[0].max(initial=0))


@ab.compiled
def euler_tour(indptr: np.ndarray, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """When a depth-first walk first meets each vertex, and the root of its tree."""
    n = len(indptr) - 1
    time, tree = np.empty(n, np.int64), np.full(n, -1, np.int64)
    next_arc, stack = indptr.copy(), np.empty(n, np.int64)
    clock = 0
    for root in range(n):
        if tree[root] >= 0:
            continue
        stack[0], time[root], tree[root] = root, clock, root
        height = 1
        while height:
            vertex = stack[height - 1]
            if next_arc[vertex] == indptr[vertex + 1]:
                clock, height = clock + 1, height - 1
                continue
            child = indices[next_arc[vertex]]
            next_arc[vertex] += 1
            if tree[child] < 0:
                clock, height = clock + 1, height + 1
                stack[height - 1], time[child], tree[child] = child, clock, root
    return time, tree
