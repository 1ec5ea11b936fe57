"""Other libraries, for comparison. Only their own calls are on the clock."""

import apasp_bench as ab

from .igraph_peer import Igraph
from .networkit_peer import Networkit
from .networkx_peer import Networkx
from .rustworkx_peer import Rustworkx
from .scipy_peer import Scipy
from .tropical_gemm_peer import TropicalGemm


@ab.hookimpl
def apasp_algorithms() -> list[type[ab.Algorithm]]:
    return [Scipy, Networkx, Igraph, Rustworkx, Networkit]


@ab.hookimpl
def apasp_kernels() -> list[type[ab.MinPlusKernel]]:
    return [TropicalGemm]
