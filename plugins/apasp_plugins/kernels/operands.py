"""Operands as whole numbers, and their product in tiles that bound the memory in use."""

from collections.abc import Callable, Iterator
from itertools import product as combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

import apasp_bench as ab

LARGEST_ENTRY = 2**60
"""Sums of a few entries still fit in int64."""
LARGEST_INNER = 2**15
"""A tile's counts fit in uint16, and float32 carries them with room to spare."""
TILE_BYTES = 640_000_000
"""Fixed, not read from the machine, because the tiling shows in a product's work."""
_BLOCK_ENTRIES = 1 << 16

Blocks = Iterator[tuple[slice, np.ndarray]]
"""A matrix in parts: each slice of rows with its entries."""


class Span(NamedTuple):
    """The whole numbers from `low` to `high`."""

    low: int
    high: int

    @property
    def width(self) -> int:
        return self.high - self.low


class Footprint(NamedTuple):
    """The bytes of scratch memory for each entry of a tile of A, of B and of the product."""

    a: int
    b: int
    c: int


def row_blocks(matrix: np.ndarray) -> Blocks:
    """Blocks of rows whose temporaries stay in cache."""
    step = max(1, _BLOCK_ENTRIES // matrix[0].size)
    for start in range(0, len(matrix), step):
        rows = slice(start, start + step)
        yield rows, matrix[rows]


def first_fraction(matrix: np.ndarray) -> tuple[int, int] | None:
    """The position of an entry that is neither whole nor infinite."""
    if matrix.dtype.kind == "f":
        for rows, block in row_blocks(matrix):
            if (broken := np.floor(block) != block).any():
                row, column = np.argwhere(broken)[0]
                return rows.start + int(row), int(column)
    return None


def finite_span(matrix: np.ndarray) -> Span | None:
    """From the least to the largest finite entry of a matrix of whole numbers, if it has one."""
    infinity, low, high = ab.infinity(matrix.dtype), matrix.min(), 0
    if low == infinity:
        return None
    for _, block in row_blocks(matrix):
        if (largest := block.max()) == infinity:
            finite = block != infinity
            unsigned = matrix.dtype.kind == "u"
            largest = (block * finite if unsigned else np.where(finite, block, 0)).max()
        high = max(high, int(largest))
    return Span(int(low), high)


def whole_span(matrix: np.ndarray, name: str, kernel: str) -> Span | None:
    """`finite_span`, or the reason why a kernel for whole numbers refuses the matrix."""
    if at := first_fraction(matrix):
        raise ab.Unsupported(
            f"the kernel {kernel} needs integers, but {name}[{at[0]}, {at[1]}] is {matrix[at]}"
        )
    span = finite_span(matrix)
    if span and span.high > LARGEST_ENTRY:
        raise ab.Unsupported(
            f"the kernel {kernel} takes entries of up to 2^60, but {name} holds {span.high:.3g}"
        )
    return span


def unsigned_type(largest: int) -> np.dtype:
    """The narrowest unsigned type in which `largest` is finite."""
    return np.min_scalar_type(largest + 1)


def recast(matrix: np.ndarray, dtype: DTypeLike) -> np.ndarray:
    """`matrix` in another type that holds its finite entries, with infinity kept."""
    if matrix.dtype == dtype:
        return matrix
    with np.errstate(invalid="ignore"):
        cast = matrix.astype(dtype)
    if (infinite := matrix == ab.infinity(matrix.dtype)).any():
        np.putmask(cast, infinite, ab.infinity(dtype))
    return cast


def no_paths(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """A matrix of infinities in the shape and type of the product."""
    return np.full((len(a), b.shape[1]), ab.infinity(a.dtype), a.dtype)


def tile_shape(shape: tuple[int, int, int], footprint: Footprint) -> tuple[int, int, int]:
    """(rows, inner, columns), halved where that saves most until the scratch memory fits."""

    def size(sides: tuple[int, int, int]) -> int:
        rows, inner, columns = sides
        return (footprint.a * rows + footprint.b * columns) * inner + footprint.c * rows * columns

    rows, inner, columns = shape[0], min(shape[1], LARGEST_INNER), shape[2]
    while size((rows, inner, columns)) > TILE_BYTES and rows * inner * columns > 1:
        rows, inner, columns = min(
            (-(-rows // 2), inner, columns),
            (rows, -(-inner // 2), columns),
            (rows, inner, -(-columns // 2)),
            key=size,
        )
    return rows, inner, columns


def in_tiles(
    a: np.ndarray,
    b: np.ndarray,
    into: np.ndarray | None,
    footprint: Footprint,
    multiply: Callable[[np.ndarray, np.ndarray], np.ndarray],
) -> np.ndarray:
    """The min-plus product in the operands' type, from `multiply` on tiles of them."""
    shape = len(a), len(b), b.shape[1]
    tile = tile_shape(shape, footprint)
    if tile == shape and into is None:
        return recast(multiply(a, b), a.dtype)
    result = no_paths(a, b) if into is None else into
    cuts = (
        [slice(start, start + step) for start in range(0, side, step)]
        for side, step in zip(shape, tile, strict=True)
    )
    for rows, inner, columns in combinations(*cuts):
        target = result[rows, columns]
        np.minimum(target, recast(multiply(a[rows, inner], b[inner, columns]), a.dtype), out=target)
    return result


def require_affordable(passes: float, shape: tuple[int, int, int], reason: str) -> None:
    """Refuse a range of values that would take over 1,024 ordinary products, unless small ones."""
    rows, inner, columns = shape
    # In multiplications; the last two terms stand for encoding and for the interpreter.
    each = rows * inner * columns + 64 * (rows * inner + inner * columns + rows * columns) + 2**23
    if passes > 1024 and passes * each > 2**42:
        raise ab.Unsupported(
            f"{reason}: they would take {passes:,.0f} ordinary products "
            f"of {rows} x {inner} x {columns}"
        )
