"""Other libraries, for comparison."""

import apasp_bench as ab

from .scipy_peer import Scipy


@ab.hookimpl
def apasp_algorithms() -> list[type[ab.Algorithm]]:
    return [Scipy]
