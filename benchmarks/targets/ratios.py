"""What the scripts that compare speeds share: options, the clock and the printing of ratios."""

import argparse
import math
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from threadpoolctl import threadpool_limits

import apasp_bench as ab

sys.path.insert(0, str(Path(__file__).parents[1]))

from tracked import workloads

PEERS = ["rustworkx", "igraph", "networkit", "scipy"]
REPEATS = 3
_FAR = 2  # a peer this many times slower than the fastest is not timed again


def options(description: str | None, n: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--n", type=int, default=n, help=f"the size (default {n})")
    parser.add_argument(
        "--quick", dest="n", action="store_const", const=256, help="only show that it runs"
    )
    return parser


def timed_size(workload: str, n: int, weights: str) -> int:
    """With weights the dense workloads are halved, since SciPy takes so long on them."""
    return n // 2 if weights != "none" and workload in ("gnp-dense", "block-ring") else n


def add_choice(
    parser: argparse.ArgumentParser, flag: str, default: Iterable[str], others: Iterable[str] = ()
) -> None:
    chosen = list(default)
    parser.add_argument(
        flag, nargs="+", default=chosen, choices=[*chosen, *others], help=f"default: {chosen}"
    )


def best_seconds(call: Callable[[], object]) -> float:
    call()  # compiles
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def run_seconds(algorithm: str, graph: ab.Graph, repeats: int = REPEATS, threads: int = 1) -> float:
    """The best of that many runs. The first may compile, which only makes it the worst."""
    with threadpool_limits(threads):
        return min(workloads.run(algorithm, graph, threads).seconds for _ in range(repeats))


def warm_seconds(algorithm: str, graph: ab.Graph, threads: int = 1) -> float:
    return run_seconds(algorithm, graph, REPEATS + 1, threads)


def peer_seconds(peers: Iterable[str], graph: ab.Graph) -> dict[str, float]:
    """The time of each peer that is installed. Only those near the fastest are repeated."""
    seconds = {}
    for peer in peers:
        try:
            seconds[peer] = run_seconds(peer, graph, repeats=1)
        except ab.Unsupported as reason:
            print(f"skipped: {reason}")
    if not seconds:
        raise SystemExit("none of the chosen peers is installed")
    limit = _FAR * min(seconds.values())
    return {
        peer: first if first > limit else min(first, run_seconds(peer, graph, REPEATS - 1))
        for peer, first in seconds.items()
    }


def geometric_mean(ratios: Iterable[float]) -> float:
    logarithms = [math.log(ratio) for ratio in ratios]
    return math.exp(sum(logarithms) / len(logarithms))


def show(label: str, ratio: float, target: float | None, detail: str = "") -> None:
    verdict = "" if target is None else f"{'meets' if ratio >= target else 'MISSES'} {target:g}"
    print(f"{label:42} {ratio:8.2f}x  {verdict:12} {detail}".rstrip(), flush=True)
