"""How many times as fast two threads are as one, for `exact` and `naive` on large inputs."""

from functools import partial

from ratios import add_choice, best_seconds, options, show, warm_seconds, workloads

import apasp_bench as ab

TARGET = 1.6


def main() -> None:
    parser = options(__doc__, n=16384)
    add_choice(parser, "--workloads", ["gnp", "power-law", "grid"], ["gnp-dense", "block-ring"])
    args = parser.parse_args()
    inputs = [(name, args.n, "none") for name in args.workloads] + [("gnp", args.n // 2, "int")]
    for name, n, weights in inputs:
        graph = workloads.graph(name, n, weights)
        one, two = (warm_seconds("exact", graph, threads) for threads in (1, 2))
        show(f"exact, {name}, n={n}, weights={weights}", one / two, TARGET, f"{one:.3g} s on one")
    for dtype in ("uint8", "float32"):
        a, b = workloads.operands(args.n // 4, dtype)
        one, two = (best_seconds(partial(ab.min_plus, a, b, threads=t)) for t in (1, 2))
        show(f"naive, {dtype}, n={len(a)}", one / two, TARGET, f"{one:.3g} s on one")


if __name__ == "__main__":
    main()
