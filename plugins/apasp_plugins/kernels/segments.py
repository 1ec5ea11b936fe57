"""The compiled half of the monotone product: quotients by runs, then residues bit by bit.

An entry is p * quotient + residue, and residues add without carry. For one row of A, a segment
(k, start, end) is a range of columns on which row k of B and the row of the result are both
constant, as far as their bits are known. A segment is false if its quotients do not add up to
the least: the counting product sees residues only, so it counts these too, and they are taken
off again. Only false segments within 1 of the result's known bits can matter later, and for most
primes they thin out as fast as they split.
"""

import numpy as np

import apasp_bench as ab

NONE = 2**62
"""The quotient of infinity."""


@ab.compiled
def mark_runs(quotients: np.ndarray, residues: np.ndarray, bit: int, ends: np.ndarray) -> None:
    """ends[j] is where the run of equal quotient and equal residue >> bit around j stops."""
    end = len(ends)
    for j in range(len(ends) - 1, -1, -1):
        ends[j] = end
        if j and (quotients[j - 1] != quotients[j] or residues[j - 1] >> bit != residues[j] >> bit):
            end = j


@ab.compiled
def mark_all_runs(quotients: np.ndarray, residues: np.ndarray, ends: np.ndarray) -> None:
    """`mark_runs` for every bit and every row of B."""
    for bit in range(ends.shape[0]):
        for k in range(ends.shape[1]):
            mark_runs(quotients[k], residues[k], bit, ends[bit, k])


@ab.compiled
def _least_quotients(a: np.ndarray, b: np.ndarray, b_ends: np.ndarray, least: np.ndarray) -> int:
    """A row of the product of the quotients. It rises, so a run need only mark its last column."""
    columns, runs = len(least), 0
    for j in range(columns):
        least[j] = NONE
    for k in range(len(a)):
        start = columns if a[k] == NONE else 0
        while start < columns:
            end = b_ends[k, start]
            least[end - 1] = min(least[end - 1], a[k] + b[k, start])
            start = end
            runs += 1
    for j in range(columns - 2, -1, -1):
        least[j] = min(least[j], least[j + 1])
    return runs


@ab.compiled
def _false_segments(
    a: np.ndarray,
    b: np.ndarray,
    b_ends: np.ndarray,
    least: np.ndarray,
    ends: np.ndarray,
    segments: np.ndarray,
) -> int:
    """List the segments whose quotients do not add up to the least, and say how many."""
    columns, size = len(least), 0
    for k in range(len(a)):
        start = columns if a[k] == NONE else 0
        while start < columns:
            end = min(b_ends[k, start], ends[start])
            segments[size, 0], segments[size, 1], segments[size, 2] = k, start, end
            size += a[k] + b[k, start] != least[start]
            start = end
    return size


@ab.compiled
def _next_bit(
    a: np.ndarray,
    b: np.ndarray,
    b_ends: np.ndarray,
    bit: int,
    segments: np.ndarray,
    counts: np.ndarray,
    least: np.ndarray,
    steps: np.ndarray,
) -> None:
    """Turn `least` from the least true sum of residues >> (bit + 1) into that of residues >> bit.

    counts[3 * c + s, j] terms have the sum c above this bit and the sum s in it.
    """
    for index in range(len(segments)):
        k, start, stop = segments[index, 0], segments[index, 1], segments[index, 2]
        if (a[k] >> (bit + 1)) + (b[k, start] >> (bit + 1)) == least[start]:
            while start < stop:
                end = min(b_ends[k, start], stop)
                low = (a[k] >> bit & 1) + (b[k, start] >> bit & 1)
                steps[low, start] += 1
                steps[low, end] -= 1
                start = end
    false_zeros = false_ones = 0
    for j in range(len(least)):
        false_zeros += steps[0, j]
        false_ones += steps[1, j]
        if counts[3 * least[j], j] > false_zeros:
            least[j] = 2 * least[j]
        elif counts[3 * least[j] + 1, j] > false_ones:
            least[j] = 2 * least[j] + 1
        else:
            least[j] = 2 * least[j] + 2
        steps[0, j] = steps[1, j] = 0


@ab.compiled
def _split(
    a: np.ndarray,
    b: np.ndarray,
    b_ends: np.ndarray,
    bit: int,
    segments: np.ndarray,
    least: np.ndarray,
    ends: np.ndarray,
    pieces: np.ndarray,
) -> int:
    """Cut the segments at this bit's changes, and list the pieces that are within 1 of `least`."""
    size = 0
    for index in range(len(segments)):
        k, start, stop = segments[index, 0], segments[index, 1], segments[index, 2]
        while start < stop:
            end = min(b_ends[k, start], ends[start], stop)
            pieces[size, 0], pieces[size, 1], pieces[size, 2] = k, start, end
            size += abs((a[k] >> bit) + (b[k, start] >> bit) - least[start]) <= 1
            start = end
    return size


@ab.compiled
def multiply_rows(
    a: tuple[np.ndarray, np.ndarray],
    b: tuple[np.ndarray, np.ndarray],
    b_ends: np.ndarray,
    counts: np.ndarray,
    first_count: np.ndarray,
    result: tuple[np.ndarray, np.ndarray],
    scratch: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> int:
    """Write the product, and return the number of runs and segments handled.

    `a`, `b` and `result` are (quotients, residues), the residues of `result` starting at 0.
    The counts of a bit begin at counts[i, first_count[bit]].
    """
    lists, ends, steps = scratch
    bits, handled = len(b_ends) - 1, 0
    for i in range(len(counts)):
        quotients, residues = result[0][i], result[1][i]
        runs = _least_quotients(a[0][i], b[0], b_ends[bits], quotients)
        handled += runs
        if runs == 0 or bits == 0:
            continue
        mark_runs(quotients, residues, 0, ends)
        size = _false_segments(a[0][i], b[0], b_ends[bits], quotients, ends, lists[bits & 1])
        for bit in range(bits - 1, -1, -1):
            segments, pieces = lists[(bit + 1) & 1][:size], lists[bit & 1]
            handled += size
            counted = counts[i][first_count[bit] :]
            _next_bit(a[1][i], b[1], b_ends[bit], bit, segments, counted, residues, steps)
            if bit:
                mark_runs(quotients, residues, 0, ends)
                size = _split(a[1][i], b[1], b_ends[bit], bit, segments, residues, ends, pieces)
    return handled
