"""An algorithm in a package of its own, found by apasp-bench through its entry point."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab


@dataclass(frozen=True)
class ExampleAlgorithm(ab.Algorithm):
    """Send each vertex through its nearest hub, which is at most one edge away."""

    name = "example"
    guarantee = ab.Guarantee(beta=2)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        estimate = ctx.estimate(graph, self.guarantee)
        hubs = ctx.dominate(graph, degree=0)
        with ctx.phase("search"):
            ctx.search(estimate, graph, hubs)
        with ctx.phase("route"):
            steps, nearest = ctx.nearest(graph, hubs)
            ctx.route(estimate, np.arange(graph.n), via=nearest, lengths=steps)
        return estimate


@ab.hookimpl
def apasp_algorithms() -> list[type[ab.Algorithm]]:
    return [ExampleAlgorithm]
