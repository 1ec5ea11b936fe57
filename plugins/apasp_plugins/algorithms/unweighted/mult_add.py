"""MultAddAPASP, Algorithm 10 of "Faster Approximate All Pairs Shortest Paths".

Guarantee: alpha d + beta for all pairs, for 1 < alpha < 2 and beta >= 2 (Theorem 7.1).
Cost: that of `bounded-additive` with the largest even gamma <= 1 + (beta - 1)/(2 - alpha).
Departures: gamma is worked out in exact fractions, and may be 2.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

import apasp_bench as ab

from .additive import Additive, BoundedAdditive
from .baswana_kavitha import bk_two_one
from .parameters import LARGEST, Balanced


@dataclass(frozen=True)
class MultAdd(Balanced):
    """The paper's mixed approximation, with a factor below 2."""

    name = "mult-add"
    alpha: Fraction = Fraction(9, 5)
    beta: Fraction = Fraction(2)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 1 < self.alpha < 2:
            raise ab.InputError(f"alpha must lie strictly between 1 and 2, not {self.alpha}")
        if not 2 <= self.beta <= LARGEST:
            raise ab.InputError(f"beta must be from 2 to {LARGEST}, not {self.beta}")
        for field in ("alpha", "beta"):  # the float 1.4 is meant as 7/5
            object.__setattr__(self, field, Fraction(str(getattr(self, field))))

    @property
    def guarantee(self) -> ab.Guarantee:
        return ab.Guarantee(self.alpha, self.beta)

    @property
    def gamma(self) -> int:
        # Any smaller gamma is right too.
        return min(LARGEST // 4, 2 * math.floor((1 + (self.beta - 1) / (2 - self.alpha)) / 2))

    @property
    def far(self) -> Additive:
        """For the distances beyond C."""
        return Additive(_affordable_beta(self.gamma, self.omega), omega=self.omega)

    @property
    def middle(self) -> BoundedAdditive:
        """For the distances up to C, from which on the error of `far` is allowed."""
        bound = max(0, math.ceil((self.far.beta - self.beta) / (self.alpha - 1)))
        return BoundedAdditive(self.gamma, min(bound, 2**31 - 1), x=self.x, omega=self.omega)

    def thresholds(self, n: int, m: int) -> tuple[float, ...]:
        return self.middle.thresholds(n, m)

    def cost_terms(self, x: float, omega: ab.MatrixCost) -> tuple[float, float]:
        return BoundedAdditive(self.gamma).cost_terms(x, omega)

    def run(self, graph: ab.Graph, ctx: ab.Context) -> np.ndarray:
        with ctx.phase("additive"):
            estimate = self.far.run(graph, ctx)
        with ctx.phase("bounded-additive"):
            ctx.merge(estimate, self.middle.estimates(graph, ctx, beyond_bound=False))
        with ctx.phase("bk-two-one"):  # the distances too short to absorb gamma
            bk_two_one(ctx, estimate, graph)
        return estimate


@cache
def _affordable_beta(gamma: int, omega: float | None) -> int:
    """The least k at which `additive` costs no more than the bounded +gamma, up to 4 gamma."""

    def exponent(algorithm: ab.Algorithm) -> float:
        best = algorithm.balance(ab.MatrixCost(omega))
        return math.inf if best is None else round(best.exponent, 9)

    budget, betas = exponent(BoundedAdditive(gamma)), range(gamma, 4 * gamma, 2)
    return gamma + 2 * bisect_left(betas, True, key=lambda k: exponent(Additive(k)) <= budget)
