"""Small entries as exponents (Alon, Galil and Margalit), multiplied by BLAS.

With 2^g above the inner dimension, the entry v becomes 2^(-g v) times a constant, and infinity
becomes 0. A sum of products lies between its largest term and less than 2^g times that, however
it is rounded, so its exponent names the least a + b. The constants keep every term normal.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .operands import Blocks, Footprint, row_blocks
from .windows import Window, WindowedKernel


@dataclass(frozen=True)
class Bounded(WindowedKernel):
    """Small integers encoded as exponents and multiplied by BLAS."""

    name = "bounded"

    def matrix_cost(self) -> "ab.MatrixCost":
        return ab.MatrixCost(3)

    def _capacity(self, inner: int) -> int:
        return capacity(inner, np.float64)

    def _passes(self, width: float) -> float:
        return 1

    def _footprint(self, width: int) -> Footprint:
        return Footprint(8, 8, 16)

    def _least_sums(self, a: Window, b: Window, product: ab.Product) -> Blocks:
        inner, width = len(b.matrix), a.span.width + b.span.width
        step = inner.bit_length()
        dtype = np.float32 if width <= capacity(inner, np.float32) else np.float64
        # The smallest term is the least normal number times 1. The wider operand starts at the
        # former, since it may need more than half of the exponents.
        bias = np.finfo(dtype).maxexp - 1
        floor_a, floor_b = (1, bias) if a.span.width > b.span.width else (bias, 1)
        sums = _encode(a, step, floor_a, dtype) @ _encode(b, step, floor_b, dtype)
        product.count(sums.size * inner)
        return ((rows, _decode(block, width, step)) for rows, block in row_blocks(sums))


def capacity(inner: int, dtype: type[np.floating]) -> int:
    """The largest sum that the normal exponents of this type can tell from all smaller ones."""
    return (2 * np.finfo(dtype).maxexp - 2) // inner.bit_length() - 1


def _encode(window: Window, step: int, floor: int, dtype: type[np.floating]) -> np.ndarray:
    """Powers of two, written as bits: the largest entry gets the exponent field `floor`."""
    info, width = np.finfo(dtype), window.span.width
    bits = np.empty(window.matrix.shape, f"uint{info.bits}")
    for rows, values in window.blocks():
        fields = np.uint16(floor + step * width) - values * np.uint16(step)
        fields *= values <= width
        np.left_shift(fields, info.nmant, out=bits[rows], dtype=bits.dtype)
    return bits.view(dtype)


def _decode(sums: np.ndarray, width: int, step: int) -> np.ndarray:
    info = np.finfo(sums.dtype)
    fields = np.empty(sums.shape, np.uint16)
    np.right_shift(sums.view(f"uint{info.bits}"), info.nmant, out=fields, casting="unsafe")
    empty = fields == 0
    fields -= 1
    fields //= step
    np.subtract(np.uint16(width), fields, out=fields)
    fields |= empty * ab.infinity(np.uint16)
    return fields
