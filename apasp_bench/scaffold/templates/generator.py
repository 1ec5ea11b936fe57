"""A family of graphs for apasp-bench. Change `generate`; n, seed and weights are inherited."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab


@dataclass(frozen=True, kw_only=True)
class Template(ab.Generator):
    """A ring with random chords."""

    name = "template"

    # Fields are parameters: -g template:n=2000,chords=n/10
    chords: int = 64

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.chords < 0:
            raise ab.InputError(f"chords must be at least 0, not {self.chords}")

    def generate(self, rng: np.random.Generator) -> ab.Graph:
        self.require_room(self.n + self.chords)
        ring = np.arange(self.n)
        starts, ends = rng.choice(ring, (2, self.chords if self.n else 0))
        tails, heads = np.append(ring, starts), np.append(np.roll(ring, 1), ends)
        return ab.Graph.from_edges(self.n, tails, heads)


@ab.hookimpl
def apasp_generators() -> list[type[ab.Generator]]:
    return [Template]
