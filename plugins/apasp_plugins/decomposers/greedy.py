"""HittingSet of "Faster Approximate All Pairs Shortest Paths"."""

from dataclasses import dataclass

import numpy as np

import apasp_bench as ab


@dataclass(frozen=True)
class Greedy(ab.Decomposer):
    """Keep taking the vertex that hits the most groups still missed, the lowest on a tie."""

    name = "greedy"

    def hitting_set(self, groups: ab.Groups, rng: np.random.Generator) -> np.ndarray:
        return _greedy(groups.indptr, groups.members, groups.n)


@ab.compiled
def _greedy(indptr: np.ndarray, members: np.ndarray, n: int) -> np.ndarray:
    gain = np.zeros(n, np.int32)
    for vertex in members:
        gain[np.uint32(vertex)] += 1
    start = np.zeros(n + 1, np.int64)
    for vertex in range(n):
        start[vertex + 1] = start[vertex] + gain[vertex]
    cursor = start.copy()
    containing = np.empty(len(members), np.int32)
    for group in range(len(indptr) - 1):
        for vertex in members[indptr[group] : indptr[group + 1]]:
            containing[cursor[np.uint32(vertex)]] = group
            cursor[np.uint32(vertex)] += 1

    hit = np.zeros(len(indptr) - 1, np.bool_)
    chosen = np.empty(n, np.int64)
    count = best = 0
    for vertex in range(n):
        best = max(best, gain[vertex])
    # Gains only fall, so one scan in order takes every vertex whose turn comes at this gain.
    while best > 0:
        runner_up = 0
        for vertex in range(n):
            if gain[vertex] < best:
                runner_up = max(runner_up, gain[vertex])
                continue
            chosen[count] = vertex
            count += 1
            for group in containing[start[vertex] : start[vertex + 1]]:
                if not hit[group]:
                    hit[group] = True
                    for member in members[indptr[group] : indptr[group + 1]]:
                        gain[np.uint32(member)] -= 1
        best = runner_up
    return chosen[:count]
