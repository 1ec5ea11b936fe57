"""Regular graphs with long distances."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

import apasp_bench as ab

from .edges import assemble, clique_edges, join, pair_count
from .fitting import ballast, degrees_for, usual_thresholds, whole_degrees
from .parameters import require_range, require_vertices


@dataclass(frozen=True, kw_only=True)
class Grid(ab.Generator):
    """A square grid, filled row by row, or one of the given width: width=1 is a path."""

    name = "grid"
    width: int | None = None
    shuffle: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("width", self.width, 1)

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        self.require_room(2 * self.n)
        width = max(1, min(self.n, self.width or math.ceil(math.sqrt(self.n))))
        vertices = np.arange(self.n)
        right, below = vertices[vertices % width > 0], vertices[width:]
        parts = [join(right - 1, right), join(below - width, below)]
        return assemble(self.n, parts, shuffle=rng if self.shuffle else None)


@dataclass(frozen=True, kw_only=True)
class RingLattice(ab.Generator):
    """A ring in which all have one degree: by default the largest in a cascade's last level.

    That level searches from every vertex, so this family shows how an algorithm's cost grows.
    """

    name = "ring-lattice"
    degree: int | None = None
    clique: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("degree", self.degree, 0)
        require_range("clique", self.clique, 0)

    def fit(self, algorithm: ab.Algorithm) -> Self:
        if self.degree is not None:
            return self
        clique = ballast(algorithm, self.n, self.clique, share=1 / 4)
        degree = _just_below(degrees_for(algorithm, self.n, clique))
        # The ring's own edges can only raise the thresholds, so it stays below them.
        ring_edges = max(0, self.n - clique) * degree // 2
        degree = _just_below(degrees_for(algorithm, self.n, clique, ring_edges))
        return replace(self, degree=degree, clique=clique or self.clique)

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        clique = self.clique or 0
        require_vertices(self, clique)
        size = self.n - clique
        usual = _just_below(whole_degrees(usual_thresholds(self.n)))
        degree = min(usual if self.degree is None else self.degree, max(0, size - 1))
        self.require_room(size * degree // 2 + pair_count(clique))
        ring = np.arange(size)[:, None]
        parts = [join(ring, (ring + np.arange(1, degree // 2 + 1)) % max(1, size))]
        if degree % 2:  # one more edge each, to the opposite vertex
            parts.append(join(ring[: size // 2], ring[: size // 2] + size // 2))
        return assemble(self.n, [*parts, clique_edges(clique, first=size)])


def _just_below(degrees: list[int]) -> int:
    """The largest degree below the lowest threshold that leaves room for a connected ring."""
    return next((degree - 1 for degree in degrees if degree > 2), 2)
