"""How many times as fast as the fastest peer `exact` is, on one thread.

With every peer this takes several minutes. `--peers rustworkx` is the short form.
"""

from ratios import (
    PEERS,
    add_choice,
    geometric_mean,
    options,
    peer_seconds,
    show,
    timed_size,
    warm_seconds,
    workloads,
)

TARGETS = {"none": 10, "int": 8, "float": 3}
TARGET_ON_THE_PATH, TARGET_MEAN = 1, 30


def main() -> None:
    parser = options(__doc__, n=4096)
    add_choice(parser, "--workloads", workloads.WORKLOADS)
    add_choice(parser, "--weights", ["none"], ["int", "float"])
    add_choice(parser, "--peers", PEERS, ["networkx"])
    parser.epilog = "With weights the peer is SciPy, and the dense workloads have half the size."
    args = parser.parse_args()
    for weights in args.weights:
        standard = []
        for name in args.workloads:
            graph = workloads.graph(name, timed_size(name, args.n, weights), weights)
            ours = warm_seconds("exact", graph)
            theirs = peer_seconds(["scipy"] if graph.weighted else args.peers, graph)
            ratio = min(theirs.values()) / ours
            times = ", ".join(f"{who} {s:.3g} s" for who, s in {"exact": ours, **theirs}.items())
            target = TARGETS[weights] if name in workloads.STANDARD else TARGET_ON_THE_PATH
            show(f"{name}, n={graph.n}, weights={weights}", ratio, target, times)
            standard += [ratio] * (name in workloads.STANDARD)
        if weights == "none" and len(standard) == len(workloads.STANDARD):
            show("geometric mean of the standard workloads", geometric_mean(standard), TARGET_MEAN)


if __name__ == "__main__":
    main()
