"""Random graphs. A mean degree above n - 1 gives the complete graph."""

import math
from dataclasses import dataclass

import numpy as np

import apasp_bench as ab

from .edges import assemble, clique_edges, join, numbered_pairs, pair_count
from .parameters import require_range


@dataclass(frozen=True, kw_only=True)
class Gnp(ab.Generator):
    """Each pair is an edge with probability p. Give p or the mean degree (16 if neither)."""

    name = "gnp"
    degree: float | None = None
    p: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("degree", self.degree, 0)
        require_range("p", self.p, 0, 1)
        if self.degree is not None and self.p is not None:
            raise ab.InputError("give degree or p, not both")

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        degree = 16 if self.degree is None else self.degree
        p = _density(degree, self.n) if self.p is None else self.p
        self.require_room(p * pair_count(self.n))
        return assemble(self.n, [numbered_pairs(_sample(pair_count(self.n), p, rng), self.n)])


@dataclass(frozen=True, kw_only=True)
class PowerLaw(ab.Generator):
    """A few hubs and many small degrees, whose tail falls with this exponent (Chung-Lu)."""

    name = "power-law"
    degree: float = 29
    exponent: float = 2.5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("degree", self.degree, 0)
        require_range("exponent", self.exponent, 2)

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        m = round(_density(self.degree, self.n) * pair_count(self.n))
        self.require_room(3 * m)
        if m == 0:
            return assemble(self.n, [])
        appeal = np.arange(1, self.n + 1) ** (-1 / (self.exponent - 1))
        # Both ways give the first m distinct pairs of a sequence drawn in proportion to appeal.
        draw = _race_all_pairs if pair_count(self.n) <= 6 * m else _draw_until_distinct
        return assemble(self.n, [draw(appeal / appeal.sum(), m, rng)], shuffle=rng)


@dataclass(frozen=True, kw_only=True)
class Geometric(ab.Generator):
    """Random points in the unit square, joined within the radius that gives this mean degree."""

    name = "geometric"
    degree: float = 16

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("degree", self.degree, 0)

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        from scipy.optimize import brentq
        from scipy.spatial import KDTree

        p = _density(self.degree, self.n)
        self.require_room(p * pair_count(self.n))
        diagonal = math.sqrt(2)
        if p >= _chance_within(diagonal) - 1e-12:
            return assemble(self.n, [clique_edges(self.n)])
        radius = brentq(lambda r: _chance_within(r) - p, 0, diagonal)
        pairs = KDTree(rng.random((self.n, 2))).query_pairs(radius, output_type="ndarray")
        return assemble(self.n, [pairs.T])


@dataclass(frozen=True, kw_only=True)
class BlockRing(ab.Generator):
    """Equal blocks in a ring, neighbouring blocks joined at this density: dense, yet wide."""

    name = "block-ring"
    blocks: int = 32
    density: float = 0.4

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("blocks", self.blocks, 2)
        require_range("density", self.density, 0, 1)

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        blocks = max(2, min(self.blocks, self.n))
        width = max(1, -(-self.n // blocks))
        borders = blocks if blocks > 2 else 1
        self.require_room(self.density * borders * width**2)
        chosen = _sample(borders * width**2, self.density, rng)
        block, row, column = np.unravel_index(chosen, (borders, width, width))
        # Vertex v is in block v mod blocks, so the blocks differ in size by one at most.
        edges = join(row * blocks + block, column * blocks + (block + 1) % blocks)
        return assemble(self.n, [edges[:, edges.max(axis=0) < self.n]], shuffle=rng)


def _density(degree: float, n: int) -> float:
    return min(1.0, degree / max(1, n - 1))


def _sample(total: int, p: float, rng: np.random.Generator) -> np.ndarray:
    """Each number below `total` with probability p, in time and memory that follow the sample."""
    found, last = [np.empty(0, np.int64)], -1
    while p > 0 and last < total - 1:
        gaps = rng.geometric(p, int((total - last) * p) + 16)
        found.append(last + np.cumsum(np.minimum(gaps, total + 1)))
        last = int(found[-1][-1])
    numbers = np.concatenate(found)
    return numbers[numbers < total]


def _race_all_pairs(appeal: np.ndarray, m: int, rng: np.random.Generator) -> np.ndarray:
    pairs = clique_edges(len(appeal))
    arrival = rng.exponential(size=pairs.shape[1]) / (appeal[pairs[0]] * appeal[pairs[1]])
    return pairs[:, np.argpartition(arrival, m - 1)[:m]]


def _draw_until_distinct(appeal: np.ndarray, m: int, rng: np.random.Generator) -> np.ndarray:
    n = len(appeal)
    codes = np.empty(0, np.int64)
    while len(codes) < m:
        u, v = rng.choice(n, (2, m + m // 4), p=appeal)
        codes = np.concatenate([codes, (np.minimum(u, v) * n + np.maximum(u, v))[u != v]])
        codes = codes[np.sort(np.unique(codes, return_index=True)[1])]
    return join(*np.divmod(codes[:m], n))


def _chance_within(r: float) -> float:
    """The probability that two random points of the unit square are at most r apart."""
    if r <= 1:
        return math.pi * r**2 - 8 * r**3 / 3 + r**4 / 2
    corners = 4 / 3 * (2 * r**2 + 1) * math.sqrt(r**2 - 1) - 4 * r**2 * math.acos(1 / r)
    return 1 / 3 + (math.pi - 2) * r**2 - r**4 / 2 + corners
