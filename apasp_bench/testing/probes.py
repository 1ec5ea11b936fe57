"""A conformance test yields probes: the name of an input, and a call that tries it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

Probe = tuple[str, Callable[[], object]]


def require(holds: object, fault: str) -> None:
    """Like `assert`, which `python -O` would remove."""
    if not holds:
        raise AssertionError(fault)


@contextmanager
def unchanged(what: str, *arrays: np.ndarray | None) -> Iterator[None]:
    copies = [(array, array.copy()) for array in arrays if array is not None]
    yield
    require(all(np.array_equal(*pair) for pair in copies), f"it changed {what}")
