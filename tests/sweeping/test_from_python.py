"""`ab.sweep` with objects of the caller's own."""

import subprocess
import sys
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest

import apasp_bench as ab
from sweep_tools import PATIENCE, stored_rows, sweep

SCRIPT = """
import functools, sys
from dataclasses import dataclass
import numpy as np
import apasp_bench as ab

SLACK = {slack}

@functools.cache
def slack():
    return SLACK

@dataclass(frozen=True)
class Landmarks(ab.Algorithm):
    name = "landmarks"
    finish: object = lambda estimate: estimate + slack()

    @functools.cached_property
    def guarantee(self):
        return ab.Guarantee(beta=2)

    def run(self, graph, ctx):
        rows = ctx.distances_from(graph, ctx.dominate(graph, degree=0))
        estimate = self.finish(ctx.min_plus(rows.T, rows))
        np.fill_diagonal(estimate, 0)
        return estimate

class Broadcast(ab.MinPlusKernel):
    name = "broadcast"

    def multiply(self, a, b, product):
        product.count(10**9)
        return (a[:, :, None] + b[None]).min(axis=1)

class Everyone(ab.Decomposer):
    name = "everyone"

    def hitting_set(self, groups, rng):
        return np.arange(groups.n)

@dataclass(frozen=True, kw_only=True)
class Ring(ab.Generator):
    name = "ring"
    step: int = 1

    def generate(self, rng):
        tails = np.arange(self.n)
        return ab.Graph.from_edges(self.n, tails, (tails + self.step) % self.n)

frame = ab.sweep(
    graphs=Ring(step=2), algorithms=Landmarks, kernels=Broadcast(), decomposers=Everyone,
    sizes=[9, 11], output=sys.argv[1], report=False,
)
print(*frame.status)
"""


def test_a_script_with_no_guard_sweeps_plugins_of_all_kinds_and_resumes(tmp_path):
    def run(slack):
        (tmp_path / "study.py").write_text(SCRIPT.format(slack=slack))
        line = [sys.executable, tmp_path / "study.py", tmp_path / "out"]
        ended = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE)
        assert ended.returncode == 0, ended.stderr
        return ended.stdout.split()

    assert run(0) == run(0) == ["ok", "ok"]
    first, _ = stored_rows(tmp_path / "out")
    assert (first["graph"], first["family"]) == ("ring:n=9,step=2,seed=0", "ring:step=2")
    assert first["work"] > 10**9 and first["exact_share"] == 1
    assert run(3) == ["violated", "violated"]
    assert len(stored_rows(tmp_path / "out")) == 4
    assert ab.read_results(tmp_path / "out").status.tolist() == ["violated", "violated"]


@dataclass(frozen=True)
class Padded(ab.Algorithm):
    name = "padded"
    weighted = True
    beta: int = 0

    @property
    def guarantee(self):
        return ab.Guarantee(beta=self.beta)

    def run(self, graph, ctx):
        return np.asarray(ab.solve(graph)) + self.beta * (1 - np.eye(graph.n))


def test_graph_objects_and_awkward_graphs():
    graphs = {
        "networkx": nx.grid_2d_graph(2, 3),
        "scipy": nx.to_scipy_sparse_array(nx.path_graph(4)) * 2.5,
        "ours": ab.Graph.from_edges(5, [0, 2], [1, 3]),
        "empty": nx.empty_graph(0),
        "one": nx.empty_graph(1),
        "edgeless": nx.empty_graph(3),
    }
    frame = sweep(graphs=graphs, algorithms=[Padded(beta=2), "exact"])
    assert set(frame.status) == {"ok"}
    padded = frame[frame.algorithm == "padded:beta=2"].set_index("graph")
    pairs = {"networkx": 15, "scipy": 6, "ours": 10, "empty": 0, "one": 0, "edgeless": 3}
    assert padded.pairs.to_dict() == pairs
    assert padded.max_error["scipy"] == 2 and padded.weighted["scipy"]


def test_a_row_says_how_to_repeat_its_run():
    frame = sweep(graphs="gnp:degree=n^0.5", algorithms="two-approx-random", sizes=600, seeds=2)
    assert frame.graph_hash.nunique() == 2
    for row in frame.itertuples():
        estimate = np.asarray(ab.solve(row.graph, row.algorithm, seed=row.seed))
        errors = estimate - np.asarray(ab.solve(row.graph))
        assert errors.sum() / 2 / row.pairs == pytest.approx(row.mean_error)


def test_objects_that_no_row_could_tell_apart_are_refused():
    class Opaque(ab.Algorithm):
        name = "opaque"
        guarantee = ab.Guarantee()
        run = Padded.run

        def __init__(self, beta):
            self.beta = beta

    with pytest.raises(ab.InputError, match="both called 'opaque'"):
        sweep(graphs="line:n=4", algorithms=[Opaque(0), Opaque(1)])
    with pytest.raises(ab.InputError, match="cannot be sent"):
        sweep(graphs="line:n=4", algorithms=Opaque(each for each in ()))
