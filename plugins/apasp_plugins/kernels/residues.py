"""The monotone product for a given prime p, and the choice of that prime.

Residues modulo p are cut into three classes. Within a pair of classes they add without carry, so
the product is the least sum of quotients, then the least sum of residues among the terms that
reach it. Quotients have few runs if p is large, and residues are cheap to count if p is small.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

import apasp_bench as ab

from .counting import count_sums, counting_footprint, real_products
from .operands import Footprint
from .segments import NONE, mark_all_runs, multiply_rows

LARGEST_PRIME = 4093
# Below 7 a class has a single residue, and its product would involve no multiplication at all.
_CANDIDATES = (7, 11, 17, 23, 31, 47, 67, 89, 139, 191, 283, 383, 571, 761)
# Rough prices in multiplications by BLAS. Fixed, so that every machine picks the same prime.
_SEGMENT_PRICE = 500
_COUNT_PRICE = 100

Split = tuple[np.ndarray, np.ndarray]
"""Quotients and residues."""


def cheapest_prime(shape: tuple[int, int, int], width: int) -> int:
    """The prime that balances segments against multiplications, if a row of B spans `width`."""
    rows, inner, columns = shape

    def cost(p: int) -> float:
        segments = 3 * rows * inner * min(columns, 2 * (width / p + 1))
        products = 9 * sum(map(real_products, _lengths_at_most(p)))
        return _SEGMENT_PRICE * segments + products * rows * columns * (inner + _COUNT_PRICE)

    return min(_CANDIDATES, key=cost)


def residue_footprint(p: int) -> Footprint:
    lengths = _lengths_at_most(p)
    counting = counting_footprint(max(lengths, default=1))
    # For B there are also the run ends of each bit, and two lists of segments.
    return Footprint(
        counting.a + 56, counting.b + 84 + 4 * len(lengths), counting.c + 40 + 2 * sum(lengths)
    )


def multiply_modulo(
    a: np.ndarray, b: np.ndarray, p: int, cutoff: int | None, product: ab.Product
) -> np.ndarray:
    """The product of int64 matrices. Infinity is NONE; B has none, and its rows never decrease."""
    result = np.full((len(a), b.shape[1]), NONE)
    for low_a, part_a in _classes_of_a(a, p):
        for low_b, part_b in _classes_of_b(b, p):
            sums, residues = multiply_class(part_a, part_b, cutoff, product)
            reached = sums[:, :1] != NONE
            sums *= p
            sums += residues + (low_a + low_b)
            np.minimum(result, sums, out=result, where=reached)
    return result


def multiply_class(a: Split, b: Split, cutoff: int | None, product: ab.Product) -> Split:
    """The least sum of quotients, and among the terms that reach it the least sum of residues."""
    rows, (inner, columns) = len(a[0]), b[0].shape
    lengths = _lengths(int(a[1].max()), int(b[1].max()))
    first_count = np.cumsum([0, *lengths])
    counts = np.empty((rows, first_count[-1], columns), np.uint16)
    for bit, length in enumerate(lengths):
        left = np.where(a[0] == NONE, length, _exponents(a[1], bit))
        for block, found in count_sums(left, _exponents(b[1], bit), length, cutoff, product):
            counts[block, first_count[bit] : first_count[bit + 1]] = found
    b_ends = np.empty((len(lengths) + 1, inner, columns), np.int32)
    mark_all_runs(*b, b_ends)
    result = np.empty((rows, columns), np.int64), np.zeros((rows, columns), np.int16)

    def multiply_share(share: slice) -> int:
        scratch = (
            np.empty((2, inner * columns, 3), np.int32),
            np.empty(columns, np.int32),
            np.zeros((3, columns + 1), np.int64),
        )
        mine, out = (a[0][share], a[1][share]), (result[0][share], result[1][share])
        return int(multiply_rows(mine, b, b_ends, counts[share], first_count, out, scratch))

    # Each thread has its own lists of segments; together they stay within 200 MB.
    threads = max(1, min(product.threads, rows, 2**23 // (inner * columns)))
    shares = [slice(rows * t // threads, rows * (t + 1) // threads) for t in range(threads)]
    if threads == 1:
        product.count(multiply_share(shares[0]))
    else:
        with ThreadPoolExecutor(threads) as pool:
            product.count(sum(pool.map(multiply_share, shares)))
    return result


def _classes(p: int) -> Iterator[tuple[int, int]]:
    """Half-open ranges, so that no residue falls between two."""
    return pairwise((0, math.ceil(p / 3), math.ceil(2 * p / 3), p))


def _classes_of_a(a: np.ndarray, p: int) -> Iterator[tuple[int, Split]]:
    """For each class in use: its first residue, and A less that, infinite outside the class."""
    quotients, residues = a // p, (a % p).astype(np.int16)
    for low, high in _classes(p):
        if (inside := (a != NONE) & (low <= residues) & (residues < high)).any():
            yield low, (np.where(inside, quotients, NONE), (residues - low) * inside)


def _classes_of_b(b: np.ndarray, p: int) -> Iterator[tuple[int, Split]]:
    """Likewise, but other entries are rounded up into the class, which keeps the rows monotone."""
    quotients, residues = b // p, (b % p).astype(np.int16)
    for low, high in _classes(p):
        if (inside := (low <= residues) & (residues < high)).any():
            yield low, (quotients + (residues >= high), (residues - low) * inside)


def _exponents(residues: np.ndarray, bit: int) -> np.ndarray:
    """The higher bits times 3, plus this bit: in a sum of two, the two parts stay apart."""
    return 3 * (residues >> (bit + 1)) + (residues >> bit & 1)


def _lengths(largest_a: int, largest_b: int) -> list[int]:
    """For each bit from the lowest, the number of sums that its exponents can have."""
    bits = max(largest_a, largest_b).bit_length()
    return [3 * ((largest_a >> above) + (largest_b >> above) + 1) for above in range(1, bits + 1)]


def _lengths_at_most(p: int) -> list[int]:
    return _lengths((p - 1) // 3, (p - 1) // 3)
