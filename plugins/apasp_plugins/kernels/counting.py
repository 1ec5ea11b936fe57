"""The counting product: for each entry, how many inner indices give each sum.

The entry v stands for z^v, and the matrices of polynomials are multiplied at the roots of unity.
Every number has size 1 or 0, so unlike powers of two they survive Strassen's subtractions.
"""

import numpy as np

import apasp_bench as ab

from .operands import Blocks, Footprint, row_blocks
from .strassen import strassen


def counting_footprint(length: int) -> Footprint:
    """Complex operands and product, Strassen's quarters of them, and the stored spectrum."""
    return Footprint(24, 24, 40 + 8 * (length // 2 + 1))


def real_products(length: float) -> float:
    """What the count costs: the conjugate roots come free, and a complex product is four."""
    return 4 * (length // 2 + 1)


def count_sums(
    a: np.ndarray, b: np.ndarray, length: int, cutoff: int | None, product: ab.Product
) -> Blocks:
    """Blocks of rows of N, where N[i, s, j] is the number of k with a[i, k] + b[k, j] = s.

    Sums must be below `length`, and the entry `length` stands for infinity. The multiplication
    is Strassen's down to `cutoff`, or BLAS alone if that is None.
    """
    from scipy.fft import irfft

    roots = np.exp(-2j * np.pi * np.arange(length) / length)
    powers = np.zeros(length + 1, complex)
    spectrum = np.empty((len(a), length // 2 + 1, b.shape[1]), np.complex64)
    for point in range(spectrum.shape[1]):
        powers[:length] = roots[point * np.arange(length) % length]
        spectrum[:, point], done = strassen(powers[a], powers[b], cutoff or len(b))
        product.count(4 * done)
    for rows, block in row_blocks(spectrum):
        found = irfft(block, length, axis=1)
        counts = np.rint(found)
        if not (error := np.abs(found - counts).max()) < 0.25:
            raise ab.Unsupported(
                f"rounding moved a count by {error:.2f}, too far to trust; use a larger cutoff"
            )
        yield rows, counts.astype(np.uint16)
