"""Min-plus kernels."""

import apasp_bench as ab

from .naive import Naive


@ab.hookimpl
def apasp_kernels() -> list[type[ab.MinPlusKernel]]:
    return [Naive]
