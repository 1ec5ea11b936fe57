"""A plugin file whose members misbehave on request. Tests pass it to `--plugin`."""

import ctypes
import os
import signal
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import apasp_bench as ab

calls, kept = [], []


def exact_distances(graph):
    matrix = np.full((graph.n, graph.n), np.inf)
    matrix[graph.tails, graph.indices] = 1 if graph.weights is None else graph.weights
    np.fill_diagonal(matrix, 0)
    for via in range(graph.n):
        np.minimum(matrix, matrix[:, via, None] + matrix[via], out=matrix)
    return matrix


def leave_mark(folder, name):
    with Path(folder, name).open("a") as file:
        file.write(f"{os.getpid()}\n")


def claim(path):
    try:
        path.unlink()
    except FileNotFoundError:
        return False
    return True


def hang_holding_the_gil():
    ctypes.PyDLL(None).sleep(600)


def hog():
    held = []
    for _ in range(80):
        held.append(np.ones(10**7, np.uint8))
    time.sleep(600)


def spoil(graph):
    graph.indices.flags.writeable = True
    graph.indices[:] = 0


def compile_slowly():
    from numba.core.compiler_lock import global_compiler_lock

    calls.append("compile")
    if calls.count("compile") == 2:  # after the warm-up, as a new type would
        with global_compiler_lock:
            kept.append(np.ones(10**8, np.uint8))
            time.sleep(1.5)


def import_slowly():
    for name in ("colorsys", "wave", "netrc", "sched"):
        if name not in sys.modules:
            __import__(name)
            time.sleep(0.4)


def start_slowly():
    if "start" not in calls:
        calls.append("start")
        time.sleep(0.5)


def raise_error():
    raise ValueError("no luck")


def decline():
    raise ab.Unsupported("not today")


def leave_thread():
    threading.Thread(target=time.sleep, args=(600,)).start()


FAULTS = {
    "none": lambda: None,
    "hang": hang_holding_the_gil,
    "segfault": lambda: ctypes.string_at(0),
    "raise": raise_error,
    "exit": lambda: sys.exit(3),
    "quit": lambda: os._exit(0),
    "killed": lambda: os.kill(os.getpid(), signal.SIGKILL),
    "hog": hog,
    "child-hog": lambda: subprocess.run(
        [sys.executable, "-c", "import time; x = b'1' * 4 * 10**8; time.sleep(600)"]
    ),
    "overreach": lambda: np.ones(2**60, np.uint8),
    "spike": lambda: np.ones(10**8, np.uint8),
    "decline": decline,
    "chatter": lambda: print("noise " * 10**5),
    "thread": leave_thread,
    "nap": lambda: time.sleep(1.2),
    "compile": compile_slowly,
    "import": import_slowly,
    "start": start_slowly,
}


@dataclass(frozen=True)
class Faulty(ab.Algorithm):
    name = "faulty"
    guarantee = ab.Guarantee()
    weighted = True
    fault: str = "none"
    above: int = 0
    marks: str = ""

    def run(self, graph, ctx):
        if self.marks:
            leave_mark(self.marks, f"run-{self.fault}")
        matrix = exact_distances(graph)
        if graph.n <= self.above:
            return matrix
        if self.fault == "wrong":
            matrix[0, 1] = matrix[1, 0] = 99
        elif self.fault == "shape":
            return matrix[1:]
        elif self.fault == "spoil":
            spoil(graph)
        else:
            FAULTS[self.fault]()
        return matrix


@dataclass(frozen=True)
class Gated(ab.Algorithm):
    """On a graph above a size it starts a child and hangs, if it can claim the file `shut`."""

    name = "gated"
    guarantee = ab.Guarantee()
    folder: str = ""
    above: int = 0

    def run(self, graph, ctx):
        if graph.n > self.above and claim(Path(self.folder, "shut")):
            child = subprocess.Popen(["sleep", "600"])
            draft = Path(self.folder, f"draft-{os.getpid()}")
            draft.write_text(f"{os.getppid()} {os.getpid()} {child.pid}")
            draft.replace(Path(self.folder, "waiting"))
            hang_holding_the_gil()
        return exact_distances(graph)


@dataclass(frozen=True)
class ThreadCounter(ab.Algorithm):
    name = "thread-counter"
    guarantee = ab.Guarantee()

    def run(self, graph, ctx):
        from threadpoolctl import threadpool_info

        counts = {pool["num_threads"] for pool in threadpool_info()}
        counts |= {int(os.environ[f"{name}_NUM_THREADS"]) for name in ("RAYON", "NUMBA", "OMP")}
        assert counts == {ctx.threads}, counts
        return exact_distances(graph)


@dataclass(frozen=True, kw_only=True)
class Line(ab.Generator):
    name = "line"
    fault: str = "none"
    marks: str = ""

    def generate(self, rng):
        if self.marks:
            leave_mark(self.marks, f"graph-{self.fault}")
        FAULTS[self.fault]()
        return ab.Graph.from_edges(self.n, np.arange(self.n - 1), np.arange(1, self.n))


@ab.hookimpl
def apasp_algorithms():
    return [Faulty, Gated, ThreadCounter]


@ab.hookimpl
def apasp_generators():
    return [Line]
