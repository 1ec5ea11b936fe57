"""Parameters that several algorithms share, and their legal ranges."""

from dataclasses import dataclass

import apasp_bench as ab

LARGEST = 1000
"""Levels grow with beta and k. Far below this they already outnumber any graph's degrees."""


def require_even(name: str, value: int, least: int, most: int = LARGEST) -> None:
    if not (least <= value <= most and value % 2 == 0):
        raise ab.InputError(f"{name} must be an even number from {least} to {most}, not {value}")
    if isinstance(value, float):
        raise ab.InputError(f"{name} must be an integer, not the float {value}")


def require_share(name: str, value: float | None) -> None:
    if value is not None and not 0 <= value <= 1:
        raise ab.InputError(f"{name} must be from 0 to 1, not {value}")


@dataclass(frozen=True, kw_only=True)
class Balanced(ab.Algorithm):
    """An algorithm that leaves the degrees from n^x on to a matrix product.

    By default x balances the cost terms for `omega`, and that defaults to the paper's bounds.
    """

    x: float | None = None
    omega: float | None = None

    def __post_init__(self) -> None:
        require_share("x", self.x)
        ab.MatrixCost(self.omega)  # refuses an omega out of range

    def heavy_degree(self, n: int) -> float:
        """n^x, without its float noise."""
        return round(max(1, n) ** (self.chosen_x or 0.0), 9)
