"""Importing optional libraries, and sizing the thread pools of those written in Rust."""

import os
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any

import apasp_bench as ab

_POOL_SIZES: dict[str, int] = {}


def require_library(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        package = module.replace("_", "-")
        absent = isinstance(error, ModuleNotFoundError) and error.name == module
        state = "is not installed" if absent else f"cannot be imported ({error})"
        raise ab.Unsupported(
            f"{package} {state}; run `pip install {package}`, "
            "or install apasp-bench with its [peers] extra"
        ) from None


def size_rayon_pool(library: str, threads: int, start: Callable[[], object]) -> None:
    """Start the library's pool with `start`. Rayon reads its size once in a process."""
    if library not in _POOL_SIZES:
        before = os.environ.get("RAYON_NUM_THREADS")
        os.environ["RAYON_NUM_THREADS"] = str(threads)
        try:
            start()
        finally:
            del os.environ["RAYON_NUM_THREADS"]
            if before is not None:
                os.environ["RAYON_NUM_THREADS"] = before
        _POOL_SIZES[library] = threads
    if (size := _POOL_SIZES[library]) != threads:
        warnings.warn(
            f"{library} keeps the threads={size} of its first use; "
            f"start a new process for threads={threads}",
            stacklevel=2,
        )
