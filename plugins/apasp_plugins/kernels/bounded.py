"""Small entries as exponents (Alon, Galil and Margalit), multiplied by BLAS.

With 2^g above the inner dimension, the entry v becomes 2^(-g v) times a constant, and infinity
becomes 0. A sum of products lies between its largest term and less than 2^g times that, however
it is rounded, so its exponent names the least a + b. The constants keep every term normal.
"""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .operands import Footprint
from .windows import WindowedKernel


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
        return Footprint(12, 12, 12)

    def _least_sums(
        self, a: np.ndarray, b: np.ndarray, widths: tuple[int, int], product: ab.Product
    ) -> np.ndarray:
        step, width = len(b).bit_length(), sum(widths)
        dtype = np.float32 if width <= capacity(len(b), np.float32) else np.float64
        # The smallest term is the least normal number times 1. The wider operand starts at the
        # former, since it may need more than half of the exponents.
        bias = np.finfo(dtype).maxexp - 1
        floor_a, floor_b = (1, bias) if widths[0] > widths[1] else (bias, 1)
        left = _encode(a, widths[0], step, floor_a, dtype)
        right = _encode(b, widths[1], step, floor_b, dtype)
        product.count(a.size * b.shape[1])
        return _decode(left @ right, width, step)


def capacity(inner: int, dtype: type[np.floating]) -> int:
    """The largest sum that the normal exponents of this type can tell from all smaller ones."""
    return (2 * np.finfo(dtype).maxexp - 2) // inner.bit_length() - 1


def _encode(
    values: np.ndarray, width: int, step: int, floor: int, dtype: type[np.floating]
) -> np.ndarray:
    """Powers of two, written as bits: `width` gets the exponent field `floor`."""
    fields = values * np.uint16(step)
    np.subtract(np.uint16(floor + step * width), fields, out=fields)
    fields *= values <= width
    info = np.finfo(dtype)
    return np.left_shift(fields, info.nmant, dtype=f"uint{info.bits}").view(dtype)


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
