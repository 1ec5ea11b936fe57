"""Built-in algorithms, each with one fault. This file also works with `--plugin`."""

from dataclasses import dataclass, replace

import numpy as np

import apasp_bench as ab
from apasp_plugins.algorithms.exact import Exact
from apasp_plugins.algorithms.unweighted.baswana_kavitha import bk_two
from apasp_plugins.algorithms.unweighted.dhz import DhzDense, dense_cascade
from apasp_plugins.algorithms.unweighted.two_approx_random import TwoApproxRandom
from apasp_plugins.algorithms.weighted.additive import WeightedAdditive


class DropsLinks:
    """A `ctx` whose decompositions, after the first `spared`, have no representative edges."""

    def __init__(self, ctx, spared=0):
        self._ctx, self._spared = ctx, spared

    def __getattr__(self, name):
        return getattr(self._ctx, name)

    def decompose(self, *arguments, **options):
        split = self._ctx.decompose(*arguments, **options)
        self._spared -= 1
        return split if self._spared >= 0 else replace(split, links=np.zeros_like(split.links))


@dataclass(frozen=True)
class Overstated(DhzDense):
    name = "overstated"
    guarantee = ab.Guarantee(beta=2)
    beta: int = 4


@dataclass(frozen=True)
class NoRepresentatives(DhzDense):
    name = "no-representatives"
    beta: int = 4

    def run(self, graph, ctx):
        return super().run(graph, DropsLinks(ctx))


@dataclass(frozen=True)
class NoHeavyPaths(TwoApproxRandom):
    name = "no-heavy-paths"

    def run(self, graph, ctx):
        estimate = dense_cascade(ctx, graph, 22)
        light = graph.degrees < self.thresholds(graph.n, graph.m)[0]
        bk_two(ctx, estimate, graph.subgraph(graph.arcs_touching(light)))
        return estimate


@dataclass(frozen=True)
class ByteOverflow(Exact):
    name = "byte-overflow"
    weighted = False

    def run(self, graph, ctx):
        return super().run(graph, ctx).astype(np.uint8)


@dataclass(frozen=True)
class Unrepaired(WeightedAdditive):
    name = "unrepaired"
    beta: int = 2

    def run(self, graph, ctx):
        return super().run(graph, DropsLinks(ctx, spared=1))


@ab.hookimpl
def apasp_algorithms():
    return [Overstated, NoRepresentatives, NoHeavyPaths, ByteOverflow, Unrepaired]
