"""Zwick, "All Pairs Shortest Paths using Bridging Sets and Rectangular Matrix Multiplication".

Guarantee: d <= estimate <= (1 + eps) d.
Cost: log n approximate products, so n^omega / eps up to logarithms.

The scaling that makes this Zwick's algorithm is the kernel `approximate`, which `paper` also
picks. With an exact kernel, such as the default `naive`, it is plain repeated squaring and exact.

Departure: it stops after a round that changes nothing.
"""

import math
from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .parameters import require_eps

# The rounds' errors multiply to the whole of 1 + eps, so rounding must not enlarge them.
_MARGIN = 1 - 1e-9
# Scaling gets no coarser than a factor of 5. A larger budget would only widen the estimate's type.
_COARSEST_FACTOR = 5.0


@dataclass(frozen=True)
class Zwick(ab.Algorithm):
    """Repeated squaring by approximate products. Exact unless the kernel is a lossy one."""

    name = "zwick"
    weighted = True
    eps: float = 0.1
    """The relative error. Only a lossy kernel uses it."""

    def __post_init__(self) -> None:
        require_eps(self.eps)

    @property
    def guarantee(self) -> ab.Guarantee:
        return ab.Guarantee(alpha=1 + self.eps)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float]:
        return (omega(1, 1, 1),)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        rounds = max(1, max(0, graph.n - 2).bit_length())  # ceil(log2(n - 1))
        stretch = min(1 + self.eps, _COARSEST_FACTOR**rounds)
        error = math.expm1(math.log(stretch) / rounds) * _MARGIN
        with ctx.phase("set up"):
            estimate = ctx.estimate(graph, ab.Guarantee(alpha=stretch))
        with ctx.phase("squaring"):
            for _ in range(rounds):
                square = ctx.min_plus(estimate, estimate, error=error)
                # The same square would be a legal answer in every later round.
                if not (square < estimate).any():
                    break
                ctx.merge(estimate, square)
        return estimate
