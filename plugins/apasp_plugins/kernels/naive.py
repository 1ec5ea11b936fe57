"""The cubic product."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab


@dataclass(frozen=True)
class Naive(ab.MinPlusKernel):
    """The cubic product, in register tiles of explicit vectors."""

    name = "naive"

    def multiply(self, a: np.ndarray, b: np.ndarray, product: ab.Product) -> np.ndarray:
        return ab.tiled_min_plus(a, b, into=product.into, threads=product.threads)
