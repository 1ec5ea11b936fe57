"""Graph families."""

import apasp_bench as ab


@ab.hookimpl
def apasp_generators() -> list[type[ab.Generator]]:
    return []
