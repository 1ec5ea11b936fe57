"""The kernel `naive` against this core's ceiling, and against tropical-gemm, on one thread.

The ceiling is the rate of (add, min) pairs on vectors that never leave the registers.
"""

from functools import partial

import numpy as np
from ratios import add_choice, best_seconds, options, show, workloads

import apasp_bench as ab
from apasp_bench.engine.cpu import vector_bits
from apasp_bench.engine.vectors import add, lanes_of, least, load, store

BYTES = vector_bits() // 8
CHAINS = 12


@ab.compiled
def spin(data: np.ndarray, rounds: int) -> None:
    """Twelve relaxations a round, which keep every port busy and fit in 16 registers.

    Each reads the previous round's results, so the compiler can hoist none of the sums.
    """
    lanes = lanes_of(data, BYTES)
    step = load(data, CHAINS * lanes, BYTES)
    a, b, c = load(data, 0, BYTES), load(data, lanes, BYTES), load(data, 2 * lanes, BYTES)
    d, e = load(data, 3 * lanes, BYTES), load(data, 4 * lanes, BYTES)
    f, g = load(data, 5 * lanes, BYTES), load(data, 6 * lanes, BYTES)
    h, i = load(data, 7 * lanes, BYTES), load(data, 8 * lanes, BYTES)
    j, k = load(data, 9 * lanes, BYTES), load(data, 10 * lanes, BYTES)
    m = load(data, 11 * lanes, BYTES)
    for _ in range(rounds):
        a, b, c = least(a, add(b, step)), least(b, add(c, step)), least(c, add(d, step))
        d, e, f = least(d, add(e, step)), least(e, add(f, step)), least(f, add(g, step))
        g, h, i = least(g, add(h, step)), least(h, add(i, step)), least(i, add(j, step))
        j, k, m = least(j, add(k, step)), least(k, add(m, step)), least(m, add(a, step))
    for slot, vector in enumerate((a, b, c, d, e, f, g, h, i, j, k, m)):
        store(data, slot * lanes, vector)


def ceiling(dtype: str, rounds: int) -> float:
    lanes = BYTES // np.dtype(dtype).itemsize
    data = np.random.default_rng(0).integers(1, 100, (CHAINS + 1) * lanes).astype(dtype)
    return CHAINS * lanes * rounds / best_seconds(lambda: spin(data, rounds))


def main() -> None:
    parser = options(__doc__, n=2048)
    add_choice(parser, "--dtypes", ["uint8", "uint16", "float32"], ["uint32", "float64"])
    args = parser.parse_args()
    for dtype in args.dtypes:
        # Entries large enough that the product cannot be done in a narrower type.
        largest = {"uint16": 30_000, "uint32": 10**9}.get(dtype, 100)
        multiply = partial(ab.min_plus, *workloads.operands(args.n, dtype, largest))
        rate, limit = args.n**3 / best_seconds(multiply), ceiling(dtype, 5000 * args.n)
        detail = f"{rate / 1e9:.1f} of {limit / 1e9:.1f} G pairs/s"
        show(f"{dtype}, n={args.n}, against the ceiling", rate / limit, 0.75, detail)
        if dtype == "float32":
            try:
                theirs = args.n**3 / best_seconds(partial(multiply, "tropical-gemm"))
            except ab.Unsupported as reason:
                print(f"skipped: {reason}")
            else:
                detail = f"which does {theirs / 1e9:.1f} G pairs/s"
                show(f"{dtype}, n={args.n}, against tropical-gemm", rate / theirs, 3, detail)


if __name__ == "__main__":
    main()
