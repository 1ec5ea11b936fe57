"""Zwick's scaling: a (1 + eps)-approximate product from a few exact ones with small entries.

R is the least power of two of at least 4 / eps. At the scale r, entries above 2^r are dropped
and the rest are rounded up to multiples of 2^r / R. At the scale of a sum's larger term, which
exceeds 2^(r-1), the two roundings add less than 4 / R of the sum. The scales are those at which
entries occur, negative ones included, so floats of any size keep the bound.
"""

import math
from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .operands import (
    Footprint,
    first_fraction,
    in_tiles,
    no_paths,
    recast,
    require_affordable,
    row_blocks,
    unsigned_type,
)

_DEFAULT_EPS = 0.1
_FINEST_EPS = 1e-15
# Generous, so that the scratch memory of the exact kernel fits beside this one's.
_FOOTPRINT = Footprint(80, 80, 80)


@dataclass(frozen=True)
class Approximate(ab.MinPlusKernel):
    """Zwick's scaling over an exact kernel: at most 1 + eps times too large."""

    name = "approximate"
    eps: float | None = None
    """By default, what the algorithm can afford; 0.1 outside an algorithm."""
    kernel: str = "bounded"
    """The exact kernel that multiplies at each scale."""

    def __post_init__(self) -> None:
        if self.eps is not None and not 0 < self.eps < math.inf:
            raise ab.InputError(f"eps must be above 0 and finite, not {self.eps}")
        if ab.Product.find_kernel(self.kernel).error(0.0):
            raise ab.InputError(f"kernel must be an exact one, not {self.kernel}")

    def error(self, allowed: float) -> float:
        # At 4, R is 1 and can get no coarser.
        return min(self.eps or allowed or _DEFAULT_EPS, 4.0)

    def matrix_cost(self) -> "ab.MatrixCost":
        return ab.Product.find_kernel(self.kernel).matrix_cost()

    def multiply(self, a: np.ndarray, b: np.ndarray, product: ab.Product) -> np.ndarray:
        if (eps := self.error(product.error)) < _FINEST_EPS:
            raise ab.Unsupported(
                f"an error of {eps:.3g} is finer than float64; use an exact kernel"
            )
        bits = (math.ceil(4 / eps) - 1).bit_length()
        scales = _scales(a) | _scales(b) or {0}
        if first_fraction(a) is None and first_fraction(b) is None:
            # Whole numbers up to R need no rounding, so one scale does the work of all below it.
            scales = {max(scale, bits) for scale in scales}
        require_affordable(
            len(scales),
            (len(a), len(b), b.shape[1]),
            f"the entries span too many powers of two for the kernel {self.name}",
        )

        def multiply_tile(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            result = no_paths(left, right)
            for scale in sorted(scales):
                shift = scale - bits
                rounded = _round_up(left, shift, bits), _round_up(right, shift, bits)
                sums = product.delegate(self.kernel, *rounded, bound=2**bits, error=0.0)
                np.minimum(result, _scale_back(sums, shift, a.dtype), out=result)
                largest = result.max()
                if largest != ab.infinity(a.dtype) and largest.item() <= 2**scale:
                    break  # later scales add only larger terms, and round the others no better
            return result

        return in_tiles(a, b, product.into, _FOOTPRINT, multiply_tile)


def _scales(matrix: np.ndarray) -> set[int]:
    """ceil(log2 v) for the positive finite entries v."""
    found: set[int] = set()
    for _, block in row_blocks(matrix):
        values = block[(block > 0) & (block != ab.infinity(matrix.dtype))]
        if matrix.dtype.kind == "f":
            fractions, exponents = np.frexp(values)
            scales = exponents - (fractions == 0.5)
        else:  # not through floats, which would round beyond 2^53
            powers = np.left_shift(1, np.arange(8 * matrix.itemsize, dtype=matrix.dtype))
            scales = np.searchsorted(powers, values)
        found.update(np.unique(scales).tolist())
    return found


def _round_up(matrix: np.ndarray, shift: int, bits: int) -> np.ndarray:
    """Entries in units of 2^shift, rounded up; infinite beyond 2^bits units."""
    if matrix.dtype.kind == "f":
        with np.errstate(over="ignore", under="ignore"):
            # A positive entry stays positive even where the scaling underflows.
            units = np.maximum(np.ceil(np.ldexp(matrix, -shift)), matrix > 0)
    else:
        units = matrix >> shift
        units += units << shift != matrix
    dtype = unsigned_type(2 * 2**bits)
    kept = (units <= 2**bits) & (matrix != ab.infinity(matrix.dtype))
    with np.errstate(invalid="ignore"):
        return np.where(kept, units.astype(dtype), ab.infinity(dtype))


def _scale_back(sums: np.ndarray, shift: int, dtype: np.dtype) -> np.ndarray:
    if dtype.kind == "f":
        # Only a sum that another scale estimates better can overflow.
        with np.errstate(over="ignore", under="ignore"):
            return np.ldexp(recast(sums, dtype), shift)
    finite = sums != ab.infinity(sums.dtype)
    return np.where(finite, sums.astype(dtype) << shift, ab.infinity(dtype))
