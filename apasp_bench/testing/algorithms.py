"""What every algorithm must do."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np

from ..generating import build_graph
from ..hunting.climber import HOSTILE
from ..hunting.shapes import caterpillars
from ..hunting.sketch import Sketch
from ..measure.check import check_distances
from ..measure.truth import Truth
from ..plugin import Algorithm, Decomposer, MinPlusKernel
from ..registry import registry
from ..solving import run_algorithm
from ..specs import parameter_fields, spec_of
from .graphs import random_graph, unweighted_graphs, weighted_graphs
from .probes import Probe, require, unchanged


@dataclass(frozen=True)
class Subject:
    """An algorithm with what it runs on."""

    algorithm: Algorithm
    kernel: MinPlusKernel
    decomposers: tuple[Decomposer, ...]

    @classmethod
    def of(cls, algorithm: Algorithm, kernel: Any, decomposer: Any) -> "Subject":
        first = registry().create("decomposer", decomposer or "greedy")
        others = () if decomposer else dict.fromkeys(HOSTILE)
        return cls(algorithm, registry().create("kernel", kernel), (first, *others))

    def run(self, sketch: Sketch, seed: int = 0, threads: int = 1) -> np.ndarray:
        plugins = self.algorithm, self.kernel, self.decomposers[0]
        return run_algorithm(sketch.graph, *plugins, seed, threads).distances.matrix

    def keeps_guarantee(self, sketch: Sketch, decomposer: Decomposer, seed: int = 0) -> None:
        # On a copy, so that changing the graph cannot change the truth.
        matrix = replace(self, decomposers=(decomposer,)).run(replace(sketch), seed)
        (truth := Truth(sketch.graph)).compare_with_scipy(np.random.default_rng(seed))
        verdict = check_distances(truth, matrix, self.algorithm.guarantee)
        setting = f"(decomposer {spec_of(decomposer)}, seed {seed})"
        require(not verdict.violations, f"{verdict.message} {setting}")

    def ordinary_graphs(self) -> Iterator[tuple[str, Sketch]]:
        yield "a random graph of 150", (sketch := random_graph(150, seed=1))
        if self.algorithm.weighted:
            weights = np.random.default_rng(0).integers(1, 101, len(sketch.ends))
            yield "a weighted random graph of 150", replace(sketch, weights=weights)


def guarantee_on_awkward_graphs(subject: Subject) -> Iterator[Probe]:
    graphs = [*unweighted_graphs(), *(weighted_graphs() if subject.algorithm.weighted else ())]
    for label, sketch in graphs:
        for decomposer in subject.decomposers[:2]:
            yield label, partial(subject.keeps_guarantee, sketch, decomposer)


def guarantee_on_hard_graphs(subject: Subject) -> Iterator[Probe]:
    algorithm, keeps = subject.algorithm, subject.keeps_guarantee
    for label, sketch in _fitted_families(algorithm):
        yield label, partial(keeps, sketch, subject.decomposers[0])
    for seed, n, decomposer in zip(range(12), cycle((24, 80, 256)), cycle(subject.decomposers)):
        sketch = caterpillars(np.random.default_rng(seed), n, algorithm, algorithm.weighted)
        yield f"paths with leaves, n={n}", partial(keeps, sketch, decomposer, seed)


def _fitted_families(algorithm: Algorithm) -> Iterator[tuple[str, Sketch]]:
    """The installed families that have a profile to fit to an algorithm."""
    for family in registry().classes("generator").values():
        if "profile" in parameter_fields(family):
            with suppress(Exception):  # a generator's fault is not the algorithm's
                graph = build_graph(fitted := family(n=256).fit(algorithm))
                if algorithm.weighted or not graph.weighted:
                    yield spec_of(fitted), Sketch.of(graph)


def repeatability(subject: Subject) -> Iterator[Probe]:
    def probe(sketch: Sketch) -> None:
        first = subject.run(replace(sketch), seed=5).copy()
        subject.run(random_graph(30), seed=6)  # state kept between runs would show
        require(
            np.array_equal(first, subject.run(replace(sketch), seed=5)),
            "two runs with one seed differ; draw from ctx.rng and keep no state",
        )

    return ((label, partial(probe, sketch)) for label, sketch in subject.ordinary_graphs())


def input_left_unchanged(subject: Subject) -> Iterator[Probe]:
    def probe(sketch: Sketch) -> None:
        graph = sketch.graph
        with unchanged("the graph", graph.indptr, graph.indices, graph.weights):
            subject.run(sketch)

    return ((label, partial(probe, sketch)) for label, sketch in subject.ordinary_graphs())


TESTS = (guarantee_on_awkward_graphs, guarantee_on_hard_graphs, repeatability, input_left_unchanged)
