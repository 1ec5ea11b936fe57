import numpy as np
import pytest

import apasp_bench as ab
import twins
from apasp_bench.engine import matrices

TYPES = ["uint8", "uint16", "uint32", "uint64", "float32", "float64"]


def draw(rng, shape, dtype):
    matrix = rng.integers(0, min(ab.infinity(dtype), 2**20), shape).astype(dtype)
    matrix[rng.random(shape) < rng.choice([0, 0.5, 0.99])] = ab.infinity(dtype)
    return matrix


@pytest.mark.parametrize("dtype", TYPES)
def test_product_matches_its_twin(dtype):
    rng = np.random.default_rng(1)
    shapes = [
        (0, 3, 2),
        (2, 0, 2),
        (2, 3, 0),
        (1, 1, 1),
        (12, 256, 256),
        (7, 515, 67),
        (13, 9, 2100),
    ]
    for rows, inner, columns in [*shapes, *rng.integers(1, 90, (8, 3))]:
        a, b = draw(rng, (inner, rows), dtype).T, draw(rng, (inner, 2 * columns), dtype)[:, ::2]
        expected = twins.min_plus(a, b)
        expected[expected >= float(ab.infinity(dtype))] = np.inf
        for threads in (1, 3):
            assert (twins.numbers(ab.tiled_min_plus(a, b, threads=threads)) == expected).all()
        into = draw(rng, (rows, columns), dtype)
        expected = np.minimum(expected, twins.numbers(into))
        assert ab.tiled_min_plus(a, b, into=into) is into
        assert (twins.numbers(into) == expected).all()


def test_product_into_its_own_operand():
    a = draw(np.random.default_rng(2), (40, 40), "float64")
    expected = np.minimum(a, twins.min_plus(a, a))
    assert (ab.tiled_min_plus(a, a, into=a) == expected).all()


def test_product_refuses_what_it_would_misread():
    square = np.zeros((2, 2), np.uint8)
    with pytest.raises(ab.InputError, match="shapes"):
        ab.tiled_min_plus(square, square[:1])
    with pytest.raises(ab.InputError, match="int8"):
        ab.tiled_min_plus(square.view(np.int8), square.view(np.int8))
    with pytest.raises(ab.InputError, match="into"):
        ab.tiled_min_plus(square, square, into=square[:1].copy())


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "uint32", "float64"])
@pytest.mark.parametrize("n", [0, 1, 17, 64, 301, 530])
def test_transposing_and_symmetrising(dtype, n):
    rng = np.random.default_rng(n)
    wide = draw(rng, (n // 2 + 1, n), dtype)
    assert np.array_equal(matrices.contiguous(wide.T), wide.T)
    for threads in (1, 2):
        square = draw(rng, (n, n), dtype)
        expected = np.minimum(square, square.T)
        matrices.symmetrise(square, threads)
        assert np.array_equal(square, expected)
