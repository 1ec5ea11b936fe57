"""Ways to choose hitting sets."""

import apasp_bench as ab

from .greedy import Greedy
from .sampled import Sampled


@ab.hookimpl
def apasp_decomposers() -> list[type[ab.Decomposer]]:
    return [Greedy, Sampled]
