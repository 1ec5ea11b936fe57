"""Seidel, "On the All-Pairs-Shortest-Path Problem in Unweighted Undirected Graphs".

Guarantee: exact. Cost: n^omega for each doubling of the diameter.
Its products are ordinary ones, so they go to BLAS and not to the min-plus kernel.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

import apasp_bench as ab

# The distances, three float64 matrices in a product, and the masks beside them.
_BYTES_PER_PAIR = 32


@dataclass(frozen=True)
class Seidel(ab.Algorithm):
    """Seidel's exact distances by repeated squaring of the adjacency matrix."""

    name = "seidel"
    guarantee = ab.Guarantee()

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (3.0,)  # BLAS, whatever the kernel

    def balance(self, omega: ab.MatrixCost) -> Any:
        return omega.balance(lambda x: (omega(1, 1, 1),))

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        ctx.require_room(_BYTES_PER_PAIR * graph.n**2)
        powers = [ctx.estimate(graph, self.guarantee) == 1]
        with ctx.phase("square"):
            while True:
                squared = powers[-1] | (_product(ctx, powers[-1], powers[-1]) > 0)
                np.fill_diagonal(squared, False)
                if np.array_equal(squared, powers[-1]):  # every component is complete
                    break
                powers.append(squared)
        connected = powers.pop()
        distances = connected.astype(np.uint32)
        with ctx.phase("unfold"):
            for adjacent in reversed(powers):
                # d is odd exactly where the neighbours of v are, on average, nearer to u than v is.
                odd = _product(ctx, distances, adjacent) < distances * adjacent.sum(axis=0)
                distances = 2 * distances - odd
        np.fill_diagonal(connected, True)
        distances[~connected] = ab.infinity(distances.dtype)
        return distances


def _product(ctx: ab.Context, numbers: np.ndarray, adjacent: np.ndarray) -> np.ndarray:
    n = len(numbers)
    dtype = np.float32 if int(numbers.max(initial=0)) * n <= 2**24 else np.float64  # exact sums
    ctx.count_product(n, n, n)
    return numbers.astype(dtype) @ adjacent.astype(dtype)
