"""Algorithms for weighted graphs."""

import apasp_bench as ab


@ab.hookimpl
def apasp_algorithms() -> list[type[ab.Algorithm]]:
    return []
