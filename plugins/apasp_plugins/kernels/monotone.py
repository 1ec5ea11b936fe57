"""The rectangular monotone product of Chi, Duan, Xie and Zhang, in its recursive form.

For the shape n^a x n^b x n^c and entries up to n^mu, a prime near n^alpha costs
n^(a + b + mu - alpha) in segments and n^(omega(a, b, c) + alpha) in multiplications. See
"Faster Approximate All Pairs Shortest Paths" (Saha and Ye). There the prime is random, which
guards the time against hostile inputs; here it is the cheapest by a fixed model of those two
costs. Any prime gives the exact product.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

import apasp_bench as ab

from .operands import LARGEST_ENTRY, in_tiles, no_paths, row_blocks, whole_span
from .residues import LARGEST_PRIME, cheapest_prime, multiply_modulo, residue_footprint
from .segments import NONE


@dataclass(frozen=True)
class Monotone(ab.MinPlusKernel):
    """The Chi-Duan-Xie-Zhang product, for integers where the rows of B never decrease."""

    name = "monotone"
    wants_monotone_rows = True
    multiplication: Literal["blas", "strassen"] = "blas"
    cutoff: int = 64
    """Under Strassen, a product with a side of at most this goes to BLAS."""
    difference: int = 1
    """B may also have rows that fall, if all neighbours in a row differ by at most this."""
    prime: int | None = None
    """By default it is chosen by cost. It affects only the time."""

    def __post_init__(self) -> None:
        if self.multiplication not in ("blas", "strassen"):
            raise ab.InputError(
                f"multiplication must be blas or strassen, not {self.multiplication!r}"
            )
        if self.cutoff < 1:
            raise ab.InputError(f"cutoff must be at least 1, not {self.cutoff}")
        if self.difference < 0:
            raise ab.InputError(f"difference must be at least 0, not {self.difference}")
        if (p := self.prime) is not None and not (
            2 <= p <= LARGEST_PRIME and all(p % divisor for divisor in range(2, p))
        ):
            raise ab.InputError(f"prime must be a prime of at most {LARGEST_PRIME}, not {p}")

    def matrix_cost(self) -> "ab.MatrixCost":
        return ab.MatrixCost(3 if self.multiplication == "blas" else math.log2(7))

    def multiply(self, a: np.ndarray, b: np.ndarray, product: ab.Product) -> np.ndarray:
        span_a, span_b = whole_span(a, "A", self.name), whole_span(b, "B", self.name)
        slope = self._slope(b)
        product.count(0)  # or a product with nothing to multiply is charged in full
        if span_a is None or span_b is None:
            return no_paths(a, b)
        if (rise := slope * (b.shape[1] - 1)) > LARGEST_ENTRY:
            raise ab.Unsupported(f"differences of {slope:.3g} in B would overflow 64-bit integers")
        # Stands for infinity in B: any sum with it exceeds every finite one.
        beyond = span_a.high + span_b.high + rise + 1
        p = self.prime or cheapest_prime((len(a), len(b), b.shape[1]), span_b.width + rise)
        cutoff = self.cutoff if self.multiplication == "strassen" else None

        def multiply_tile(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            ramp = slope * np.arange(right.shape[1])
            rising = np.minimum(_signed(right) + ramp, beyond)
            sums = multiply_modulo(_signed(left), rising, p, cutoff, product)
            return np.where(sums < beyond, (sums - ramp).view(np.uint64), ab.infinity(np.uint64))

        return in_tiles(a, b, product.into, residue_footprint(p), multiply_tile)

    def _slope(self, b: np.ndarray) -> int:
        """The least s for which adding s * j to column j makes every row monotone."""
        fall = jump = 0
        witness = ""
        for rows, block in row_blocks(b):
            values = _signed(block)
            steps = np.diff(values, axis=1)
            if steps.min(initial=0) < -fall:
                fall = -int(steps.min())
                row, column = np.argwhere(steps == -fall)[0]
                before, after = values[row, column : column + 2]
                witness = (
                    f"row {rows.start + row} falls from {'infinity' if before == NONE else before} "
                    f"to {after} at column {column + 1}"
                )
            jump = max(jump, int(steps.max(initial=0, where=values[:, 1:] != NONE)))
        if not fall or max(fall, jump) <= min(self.difference, LARGEST_ENTRY):
            return fall
        reason = f"the kernel {self.name} needs monotone rows in B, but {witness}"
        if fall <= LARGEST_ENTRY:
            reason += f"; to take B as bounded-difference, set difference={max(fall, jump)}"
        raise ab.Unsupported(reason)


def _signed(matrix: np.ndarray) -> np.ndarray:
    """A contiguous int64 copy in which infinity is NONE."""
    with np.errstate(invalid="ignore"):
        values = matrix.astype(np.int64, order="C")
    np.putmask(values, matrix == ab.infinity(matrix.dtype), NONE)
    return values
