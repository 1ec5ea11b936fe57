"""The bounded product over any range of values, from one over a narrow range.

The values of each operand are cut into windows. Every pair of windows is multiplied, with the
entries outside them infinite, and the least result stands.
"""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

import apasp_bench as ab

from .operands import (
    Blocks,
    Footprint,
    Span,
    finite_span,
    in_tiles,
    no_paths,
    recast,
    require_affordable,
    row_blocks,
    unsigned_type,
    whole_span,
)


class Window(NamedTuple):
    """The entries of a matrix that lie in a span. A matrix of floats has none below it."""

    matrix: np.ndarray
    span: Span

    def blocks(self) -> Blocks:
        """Entries in uint16, counted from the span's start; its width + 1 for those outside."""
        dtype = self.matrix.dtype
        # A row of limits: against a lone number, NumPy's minimum is not always vectorised.
        limit = np.full(self.matrix.shape[1], self.span.width + 1, dtype)
        for rows, block in row_blocks(self.matrix):
            shifted = block - dtype.type(self.span.low)  # entries below wrap round to above
            yield rows, np.minimum(shifted, limit, out=shifted).astype(np.uint16, copy=False)


class WindowedKernel(ab.MinPlusKernel):
    """A kernel for whole numbers whose encoding holds a limited range of sums."""

    @abstractmethod
    def _capacity(self, inner: int) -> int:
        """The most that the widths of two windows may add up to."""

    @abstractmethod
    def _passes(self, width: float) -> float:
        """The ordinary products that it takes for windows whose widths add up to `width`."""

    @abstractmethod
    def _footprint(self, width: int) -> Footprint:
        """The scratch memory of `_least_sums` on operands whose widths add up to `width`."""

    @abstractmethod
    def _least_sums(self, a: Window, b: Window, product: ab.Product) -> Blocks:
        """The product in uint16, counted from the sum of the windows' starts."""

    def multiply(self, a: np.ndarray, b: np.ndarray, product: ab.Product) -> np.ndarray:
        span_a, span_b = whole_span(a, "A", self.name), whole_span(b, "B", self.name)
        product.count(0)  # or a product with nothing to multiply is charged in full
        if span_a is None or span_b is None:
            return no_paths(a, b)
        dtype = unsigned_type(span_a.high + span_b.high)
        width = span_a.width + span_b.width
        # Beside the encoding: a converted tile, its window and the sort that finds the windows.
        footprint = Footprint(*(size + 4 * dtype.itemsize + 4 for size in self._footprint(width)))

        def require_time(passes: float) -> None:
            require_affordable(
                passes,
                (len(a), len(b), b.shape[1]),
                f"entries up to {span_a.high:,} in A and {span_b.high:,} in B "
                f"span too wide a range for the kernel {self.name}",
            )

        def multiply_tile(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            if width <= (capacity := self._capacity(len(right))):
                require_time(self._passes(width))
                return self._multiply_windows(Window(left, span_a), Window(right, span_b), product)
            left, right = recast(left, dtype), recast(right, dtype)
            windows_a, windows_b = _windows(left, right, capacity)
            if pairs := len(windows_a) * len(windows_b):
                mean_width = np.diff(windows_a).mean() + np.diff(windows_b).mean()
                require_time(pairs * self._passes(mean_width))
            return self._multiply_all(left, windows_a, right, windows_b, product)

        return in_tiles(a, b, product.into, footprint, multiply_tile)

    def _multiply_all(
        self,
        a: np.ndarray,
        windows_a: np.ndarray,
        b: np.ndarray,
        windows_b: np.ndarray,
        product: ab.Product,
    ) -> np.ndarray:
        result = no_paths(a, b)
        spans_b = [Span(*window) for window in windows_b.tolist()]
        for span_a in map(Span._make, windows_a.tolist()):
            for span_b in spans_b:
                if span_a.low + span_b.low >= result.max():
                    break  # no sum from here on is below an entry already found
                part = self._multiply_windows(Window(a, span_a), Window(b, span_b), product)
                np.minimum(result, part, out=result)
        return result

    def _multiply_windows(self, a: Window, b: Window, product: ab.Product) -> np.ndarray:
        result = np.empty((len(a.matrix), b.matrix.shape[1]), a.matrix.dtype)
        dtype = unsigned_type(a.span.high + b.span.high)
        for rows, least in self._least_sums(a, b, product):
            sums = least.astype(dtype)
            sums += a.span.low + b.span.low
            sums |= (least == ab.infinity(np.uint16)) * ab.infinity(dtype)
            result[rows] = recast(sums, result.dtype)
        return result


def _windows(a: np.ndarray, b: np.ndarray, capacity: int) -> tuple[np.ndarray, np.ndarray]:
    """For each operand, rows of (low, high) that cover its finite entries, in rising order."""
    width_a, width_b = ((finite_span(matrix) or Span(0, 0)).width for matrix in (a, b))
    share = min(width_a, max(capacity // 2, capacity - width_b))
    return _occupied(a, share), _occupied(b, capacity - share)


def _occupied(matrix: np.ndarray, width: int) -> np.ndarray:
    values = np.sort(matrix[matrix != ab.infinity(matrix.dtype)], kind="stable")
    if not len(values):
        return np.empty((0, 2), matrix.dtype)
    window = (values - values[0]) // min(width + 1, int(ab.infinity(matrix.dtype)))
    last = np.append(window[1:] != window[:-1], True)
    return np.column_stack([values[np.roll(last, 1)], values[last]])
