"""The bounded product over a multiplication that is really sub-cubic."""

import math
from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .counting import count_sums, counting_footprint, real_products
from .operands import Blocks, Footprint
from .windows import Window, WindowedKernel

# Cost is linear in the range within a window, but a wider one leaves memory only for small tiles.
_CAPACITY = 2048


@dataclass(frozen=True)
class Fmm(WindowedKernel):
    """Small integers counted by Strassen-Winograd multiplication, with BLAS leaves."""

    name = "fmm"
    cutoff: int = 64
    """A product with a side of at most this goes to BLAS."""

    def __post_init__(self) -> None:
        if self.cutoff < 1:
            raise ab.InputError(f"cutoff must be at least 1, not {self.cutoff}")

    def matrix_cost(self) -> "ab.MatrixCost":
        return ab.MatrixCost(math.log2(7))

    def _capacity(self, inner: int) -> int:
        return _CAPACITY

    def _passes(self, width: float) -> float:
        return real_products(width + 1)

    def _footprint(self, width: int) -> Footprint:
        return counting_footprint(min(width, _CAPACITY) + 1)

    def _least_sums(self, a: Window, b: Window, product: ab.Product) -> Blocks:
        length = a.span.width + b.span.width + 1
        left, right = _exponents(a, length), _exponents(b, length)
        for rows, counts in count_sums(left, right, length, self.cutoff, product):
            seen = counts > 0
            least = seen.argmax(axis=1).astype(np.uint16)
            yield rows, np.where(seen.any(axis=1), least, ab.infinity(np.uint16))


def _exponents(window: Window, infinity: int) -> np.ndarray:
    values = np.concatenate([block for _, block in window.blocks()])
    return np.where(values > window.span.width, infinity, values)
