"""How fast edge lists load, against NetworkX's reader in the same run.

Targets: a million edges at least 3 times as fast as `networkx.read_edgelist`, and ten million
in about ten times as long as one million.
"""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import apasp_bench as ab

# The form of a line, and what NetworkX needs to read it.
KINDS = {
    "numbers": ("{} {}\n", {}),
    "names, CSV": ("user{},user{}\n", {"delimiter": ","}),
    "float weights": ("{} {} {:.6f}\n", {"data": [("weight", float)]}),
}


def write_list(path: Path, line: str, edges: int) -> Path:
    """Random edges in random order, at a mean degree of 20."""
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        for _ in range(10):
            tails, heads = rng.integers(edges // 10, size=(2, edges // 10)).tolist()
            file.writelines(map(line.format, tails, heads, rng.random(edges // 10).tolist()))
    return path


def best_seconds(load, repeats: int):
    """The least time, and the graph."""
    times = []
    for _ in range(repeats):
        graph = None  # freed off the clock
        start = time.perf_counter()
        graph = load()
        times.append(time.perf_counter() - start)
    return min(times), graph


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a smoke test on small files")
    edges = 10_000 if parser.parse_args().quick else 1_000_000
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        for kind, (line, options) in KINDS.items():
            write_list(path, line, edges)
            seconds[kind], ours = best_seconds(partial(ab.load_graph, path), 3)
            peer, theirs = best_seconds(partial(nx.read_edgelist, path, **options), 2)
            if (ours.n, ours.m) != (len(theirs), theirs.size() - nx.number_of_selfloops(theirs)):
                raise SystemExit(f"{kind}: the two readers disagree")
            del theirs
            print(
                f"{edges:,} edges, {kind}: {seconds[kind]:.3f} s, NetworkX {peer:.3f} s, "
                f"{peer / seconds[kind]:.1f} times as fast (target: 3)"
            )
        write_list(path, KINDS["numbers"][0], 10 * edges)
        large, _ = best_seconds(partial(ab.load_graph, path), 2)
    print(
        f"{10 * edges:,} edges, numbers: {large:.3f} s, "
        f"{large / seconds['numbers']:.1f} times as long (target: about 10)"
    )


if __name__ == "__main__":
    main()
