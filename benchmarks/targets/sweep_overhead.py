"""What a sweep spends on each run, beside the run itself. The target is under 50 ms.

Every run has a graph of its own, so generating it, its exact distances, the comparison with
SciPy, the check and the durable write all count as overhead.
"""

import argparse
import tempfile
import time
from pathlib import Path

import apasp_bench as ab

TARGET_MS = 50


def overhead_ms(runs: int, directory: Path) -> float:
    start = time.perf_counter()
    frame = ab.sweep(
        graphs="gnp:n=32,degree=4",
        algorithms="exact",
        seeds=runs,
        output=directory,
        report=False,
        progress=False,
    )
    elapsed = time.perf_counter() - start
    if len(frame) != runs or set(frame.status) != {"ok"}:
        raise SystemExit(f"the sweep failed: {set(frame.message)}")
    return 1000 * (elapsed - frame.seconds.sum()) / runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a smoke test with few runs")
    counts = (20, 100) if parser.parse_args().quick else (500, 5000)
    # In the working directory and not in /tmp, which may be memory, where a durable write is free.
    with tempfile.TemporaryDirectory(dir=".") as scratch:
        overhead_ms(1, Path(scratch, "warm"))
        for runs in counts:
            each = overhead_ms(runs, Path(scratch, str(runs)))
            print(f"{runs:>5} runs: {each:5.1f} ms a run, start-up included (target: {TARGET_MS})")
        start = time.perf_counter()
        overhead_ms(counts[-1], Path(scratch, str(counts[-1])))
        print(f"resuming all {counts[-1]}: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
