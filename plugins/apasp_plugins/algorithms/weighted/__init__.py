"""Algorithms for weighted graphs. They accept unweighted ones too."""

import apasp_bench as ab

from .additive import WeightedAdditive
from .cohen_zwick import CohenZwick
from .mult_add import WeightedMultAdd
from .zwick import Zwick


@ab.hookimpl
def apasp_algorithms() -> list[type[ab.Algorithm]]:
    return [WeightedAdditive, WeightedMultAdd, Zwick, CohenZwick]
