"""The engine's loops under pytest-benchmark: `pytest benchmarks`. No time is asserted."""

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra
from tracked import workloads
from tracked.workloads import WORKLOADS, cases, size, warmed

import apasp_bench as ab


@pytest.mark.benchmark(group="product")
@pytest.mark.parametrize("dtype", cases(["uint8", "uint16", "uint32", "float32", "float64"], 2))
def test_product(benchmark, dtype):
    result = benchmark(warmed(workloads.product_call(size(1024), dtype)))
    a, b = workloads.operands(size(1024), dtype)
    np.testing.assert_array_equal(result[0], (a[0, :, None] + b).min(axis=0))


@pytest.mark.benchmark(group="exact search")
@pytest.mark.parametrize("weights", cases(["none", "int", "float"], 2))
@pytest.mark.parametrize("workload", cases(WORKLOADS, 2))
def test_exact_search(benchmark, workload, weights):
    result = benchmark(warmed(workloads.exact_search_call(size(2048), workload, weights)))
    np.testing.assert_allclose(result[0], first_row(workload, weights, result.dtype))


@pytest.mark.benchmark(group="seeded search")
@pytest.mark.parametrize("workload", cases(WORKLOADS, 2))
def test_seeded_search(benchmark, workload):
    result = benchmark(warmed(workloads.seeded_search_call(size(2048), workload)))
    np.testing.assert_array_equal(result[0], first_row(workload, "none", result.dtype))


def first_row(workload, weights, dtype):
    row = dijkstra(workloads.graph(workload, size(2048), weights).to_scipy(), indices=0)
    return np.minimum(row, ab.infinity(dtype))
