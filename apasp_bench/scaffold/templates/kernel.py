"""A min-plus kernel for apasp-bench. Change `multiply`; raise ab.Unsupported to pass."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab


@dataclass(frozen=True)
class Template(ab.MinPlusKernel):
    """The cubic product in NumPy, one inner index at a time."""

    name = "template"

    def multiply(self, a: np.ndarray, b: np.ndarray, product: ab.Product) -> np.ndarray:
        # An integer type's largest value is infinity, so it must stay out of the sums.
        infinity = ab.infinity(a.dtype)
        result = np.full((a.shape[0], b.shape[1]), infinity, a.dtype)
        for column, row in zip(a.T, b, strict=True):
            finite = (column != infinity)[:, None] & (row != infinity)
            np.minimum(result, column[:, None] + row, out=result, where=finite)
        return result


@ab.hookimpl
def apasp_kernels() -> list[type[ab.MinPlusKernel]]:
    return [Template]
