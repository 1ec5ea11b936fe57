"""A decomposer for apasp-bench. Change `hitting_set`; levels and edge sets follow from it."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab


@dataclass(frozen=True)
class Template(ab.Decomposer):
    """Each group that is still missed takes its most popular member, at random on a tie."""

    name = "template"

    def hitting_set(self, groups: ab.Groups, rng: np.random.Generator) -> np.ndarray:
        popularity = np.bincount(groups.members, minlength=groups.n) + rng.random(groups.n)
        chosen = np.zeros(groups.n, bool)
        for index in range(len(groups)):
            members = groups[index]
            if not chosen[members].any():
                chosen[members[np.argmax(popularity[members])]] = True
        return np.flatnonzero(chosen)


@ab.hookimpl
def apasp_decomposers() -> list[type[ab.Decomposer]]:
    return [Template]
