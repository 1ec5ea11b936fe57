"""A guess at the time that a sweep has left."""

from collections.abc import Iterable
from typing import Any

from .jobs import Job

_OVERHEAD = 0.01


class Forecast:
    """Scales the last run of each series by n^2, and takes the median for a series not yet met."""

    def __init__(self) -> None:
        self._rates: dict[Any, float] = {}

    def observe(self, job: Job, seconds: float) -> None:
        self._rates[job.series] = max(0.0, seconds - _OVERHEAD) / _pairs(job)

    def seconds_for(self, jobs: Iterable[Job]) -> float | None:
        if not self._rates:
            return None
        typical = sorted(self._rates.values())[len(self._rates) // 2]
        return sum(_OVERHEAD + self._rates.get(job.series, typical) * _pairs(job) for job in jobs)


def _pairs(job: Job) -> int:
    return max(job.graph.size, 512) ** 2  # below this, fixed costs rule
