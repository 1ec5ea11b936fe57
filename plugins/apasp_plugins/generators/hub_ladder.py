"""The family on which the weighted algorithms make their largest errors.

Edges to hubs are slightly lighter than the edges of the paths. They fill a vertex's lowest
ranks, which pushes the path's edges out of a level, and each detour to a hub costs almost 2.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

import apasp_bench as ab

from .edges import assemble, join, repeated
from .parameters import require_profile, require_range, require_vertices

_HUB_WEIGHTS = (0.999, 0.9999)


@dataclass(frozen=True, kw_only=True)
class HubLadder(ab.Generator):
    """Parallel weighted paths that share, at each position, as many hubs as `profile` says.

    `paths` is the number of paths in one ladder, and the ladder is repeated. By default there
    is a single ladder of as many paths as fit.
    """

    name = "hub-ladder"
    profile: tuple[int, ...] | None = None
    paths: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_profile(self.profile, 0)
        require_range("paths", self.paths, 1)

    def fit(self, algorithm: ab.Algorithm) -> Self:
        if self.profile is not None:
            return self
        steps = algorithm.guarantee.heavy_edges if self.n else 0
        lowest = list(algorithm.thresholds(self.n, self.n))[-steps:] if steps else []
        # From two steps up, whether a single wide ladder reaches the bound depends on its labels.
        paths = self.paths or (2 if len(lowest) > 1 else None)
        profile = self._profile_for(lowest or self._usual_thresholds(), paths)
        return replace(self, profile=profile, paths=paths)

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        profile = self.profile
        if profile is None:
            profile = self._profile_for(self._usual_thresholds(), self.paths)
        if not profile:
            return assemble(self.n, [], weights=np.empty(0))
        length, hubs = len(profile), sum(profile)
        paths = self.paths or max(1, (self.n - hubs) // length)
        size = paths * length + hubs
        require_vertices(self, size)
        ladders = self.n // size
        self.require_room(ladders * paths * (length + hubs))
        rails = np.arange(paths * length).reshape(length, paths)
        hub_vertices = np.arange(rails.size, size)[:, None]
        along = repeated(join(rails[:-1], rails[1:]), ladders, size)
        across = repeated(join(hub_vertices, np.repeat(rails, profile, axis=0)), ladders, size)
        weights = np.append(np.ones(along.shape[1]), rng.uniform(*_HUB_WEIGHTS, across.shape[1]))
        return assemble(self.n, [along, across], shuffle=rng, weights=weights)

    def _usual_thresholds(self) -> list[float]:
        return [self.n**0.4, self.n**0.2]

    def _profile_for(self, thresholds: list[float], paths: int | None) -> tuple[int, ...]:
        """Hubs to just below each threshold, lowest outermost, cut down until a ladder fits."""
        rising = [0]
        for threshold in reversed(thresholds):
            # A position's two path edges rank just above its hubs; the next must outrank both.
            least = rising[-1] + 2 if rising[-1] else 0
            rising.append(max(least, math.ceil(round(threshold, 9)) - 1))
        profile = (*rising, *reversed(rising))
        while sum(profile) + len(profile) * (paths or 1) > self.n:
            profile = tuple(hubs // 2 for hubs in profile) if any(profile) else profile[:-1]
        return profile
