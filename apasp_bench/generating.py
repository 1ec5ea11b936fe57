"""From a generator to its graph."""

import numpy as np

from .graph import Graph
from .plugin import Generator


def build_graph(generator: Generator) -> Graph:
    return generator.generate(np.random.default_rng(generator.seed))
