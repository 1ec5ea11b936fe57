"""For each product, the kernel that "Faster Approximate All Pairs Shortest Paths" names."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .approximate import Approximate
from .bounded import Bounded
from .monotone import Monotone
from .naive import Naive


@dataclass(frozen=True)
class Paper(ab.MinPlusKernel):
    """Picks approximate, monotone, bounded or naive for each product, as the paper does."""

    name = "paper"
    wants_monotone_rows = True

    def error(self, allowed: float) -> float:
        return allowed

    def matrix_cost(self) -> "ab.MatrixCost":
        return ab.MatrixCost(3)

    def multiply(self, a: np.ndarray, b: np.ndarray, product: ab.Product) -> np.ndarray:
        return _named_for(product).multiply(a, b, product)


def _named_for(product: ab.Product) -> ab.MinPlusKernel:
    if product.error > 0:
        return Approximate()
    if product.monotone:
        return Monotone()
    if product.bound is not None:
        return Bounded()
    return Naive()  # the combinatorial algorithms name the cubic product
