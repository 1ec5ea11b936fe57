"""Checks of the generators' parameters."""

import math

import apasp_bench as ab


def require_range(name: str, value: float | None, least: float, most: float = math.inf) -> None:
    """None, which leaves a parameter open, is always legal."""
    if value is not None and not least <= value <= most:
        legal = f"at least {least}" if most == math.inf else f"from {least} to {most}"
        raise ab.InputError(f"{name} must be {legal}, not {value:.12g}")


def require_profile(profile: tuple[int, ...] | None, least: int) -> None:
    for entry in profile or ():
        require_range("each entry of profile", entry, least)


def require_vertices(generator: ab.Generator, needed: int) -> None:
    if needed > generator.n:
        raise ab.Unsupported(
            f"{generator.name}: n must be at least {needed} for these parameters, not {generator.n}"
        )
