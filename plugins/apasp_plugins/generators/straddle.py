"""The family that puts vertices in every level of a decomposition."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

import apasp_bench as ab

from .edges import assemble, clique_edges, join, pair_count, repeated
from .fitting import ballast, degrees_for, usual_thresholds, whole_degrees
from .parameters import require_profile, require_range, require_vertices


@dataclass(frozen=True, kw_only=True)
class Straddle(ab.Generator):
    """A chain of cliques with degrees at, and just below, each one in `profile`."""

    name = "straddle"
    profile: tuple[int, ...] | None = None
    clique: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_profile(self.profile, 2)
        require_range("clique", self.clique, 0)

    def fit(self, algorithm: ab.Algorithm) -> Self:
        if self.profile is not None:
            return self
        clique = ballast(algorithm, self.n, self.clique, share=1 / 4)
        room = max(0, self.n - clique)
        profile: tuple[int, ...] = ()
        for _ in range(4):  # thresholds may follow m, which follows the profile
            edges = _edge_count(_blocks(profile, room))
            profile = _those_that_fit(degrees_for(algorithm, self.n, clique, edges), room)
        return replace(self, profile=profile, clique=clique or self.clique)

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        clique = self.clique or 0
        room = max(0, self.n - clique)
        profile = self.profile
        if profile is None:
            profile = _those_that_fit(whole_degrees(usual_thresholds(self.n)), room)
        require_vertices(self, clique + sum(profile) + len(profile))
        blocks = _blocks(profile, room)
        self.require_room(_edge_count(blocks) + pair_count(clique))
        parts, first = [clique_edges(clique, first=room)], 0
        for size, copies in blocks:
            starts = first + size * np.arange(first == 0, copies)
            parts += [repeated(clique_edges(size, first), copies, size), join(starts - 1, starts)]
            first += size * copies
        return assemble(self.n, parts, shuffle=rng)


def _those_that_fit(degrees: list[int], room: int) -> tuple[int, ...]:
    """The lowest degrees that have room for a clique each, with one vertex left for the tail."""
    needed = np.cumsum(np.add(degrees, 1))
    return tuple(degrees[: np.count_nonzero(needed < room)])


def _blocks(profile: tuple[int, ...], room: int) -> list[tuple[int, int]]:
    """The size and number of the cliques in each block. The spare vertices end it as a path."""
    # A clique of s - 1 stays below degree s even where the chain passes through it.
    small = [s for s in profile if s <= room / (4 * len(profile))]
    blocks = [(s + 1, 1) for s in profile]
    spare = room - sum(profile) - len(profile)
    if small:
        share = max(0, spare - 1 + sum(small) + len(small)) // (2 * len(small))
        blocks = [(s + 1, max(1, share // (s + 1)) if s in small else 1) for s in profile]
        spare = room - sum(size * copies for size, copies in blocks)
        share = min(share, max(0, spare - 1) // len(small))
        blocks += [(s - 1, share // (s - 1)) for s in small]
    blocks.append((1, room - sum(size * copies for size, copies in blocks)))
    return sorted((block for block in blocks if block[1]), reverse=True)


def _edge_count(blocks: list[tuple[int, int]]) -> int:
    return max(0, sum(copies * (pair_count(size) + 1) for size, copies in blocks) - 1)
