"""The min-plus product of tropical-gemm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import apasp_bench as ab

from .libraries import require_library, size_rayon_pool
from .peer import EXACT_IN_FLOAT64

_EXACT_IN_FLOAT32 = 2**24


@dataclass(frozen=True)
class TropicalGemm(ab.MinPlusKernel):
    """The cubic product of the tropical-gemm library, in floats."""

    name = "tropical-gemm"

    def multiply(self, a: np.ndarray, b: np.ndarray, product: ab.Product) -> np.ndarray:
        library = require_library("tropical_gemm")
        size_rayon_pool(self.name, product.threads, lambda: _use_pool(library))
        dtype = _exact_float(a, b)
        single = dtype == np.float32
        multiply = library.minplus_matmul_2d if single else library.minplus_matmul_2d_f64
        return multiply(_as_float(a, dtype), _as_float(b, dtype))


def _use_pool(library: Any) -> None:
    square = np.zeros((256, 256), np.float32)  # it does small products without the pool
    library.minplus_matmul_2d(square, square)


def _exact_float(a: np.ndarray, b: np.ndarray) -> np.dtype:
    """The narrowest float that holds every sum. The library's integers have no infinity."""
    if a.dtype.kind == "f":
        return a.dtype
    largest = sum(int(x.max(initial=0, where=x != ab.infinity(x.dtype))) for x in (a, b))
    if largest > EXACT_IN_FLOAT64:
        raise ab.Unsupported("tropical-gemm works in floats, which round sums past 2^53")
    return np.dtype(np.float32 if largest <= _EXACT_IN_FLOAT32 else np.float64)


def _as_float(matrix: np.ndarray, dtype: np.dtype) -> np.ndarray:
    floats = np.ascontiguousarray(matrix, dtype)
    if matrix.dtype.kind != "f":
        floats[matrix == ab.infinity(matrix.dtype)] = np.inf
    return floats
