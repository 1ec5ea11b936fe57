import pytest
from typer.testing import CliRunner

import apasp_bench as ab
from apasp_bench.cli import build_app
from made_up_rows import failed, row, save


@pytest.fixture
def compare(tmp_path):
    def run(old, new, *options):
        folders = [str(save(tmp_path / "old", old)), str(save(tmp_path / "new", new))]
        return CliRunner().invoke(
            build_app(), ["compare", *folders, *options], catch_exceptions=False
        )

    return run


@pytest.mark.parametrize(
    ("new", "words"),
    [
        (row(status="violated", violations=2, message="0 to 7"), "0 -> 2 pairs: 0 to 7"),
        (failed("timeout", "over 10m"), "ok -> timeout: over 10m"),
        (failed("skipped", "too wide"), "ok -> skipped"),
        (row(max_stretch=2.5), "max_stretch 2 -> 2.5"),
        (row(mean_stretch=1.1000001), "mean_stretch 1.1 -> 1.1000001"),
        (row(max_error=1, mean_error=0.3), "mean_error 0.2 -> 0.3"),
        (row(unanswered=4, max_stretch=1), "unanswered 0 -> 4"),
        (row(work=2**25 + 1), "33,554,432 -> 33,554,433"),
        (row(seconds=0.021), "(+100%)"),
    ],
)
def test_regressions_exit_one(compare, new, words):
    result = compare([row()], [new])
    assert result.exit_code == 1
    assert words in result.stdout and "1 regression," in result.stdout


def test_improvements_and_rounding_are_no_regression(compare):
    old = [
        row(),
        failed("error", seed=1),
        row(seed=2),
        row(seed=3, status="violated", violations=1),
    ]
    new = [row(work=5, max_error=1), row(seed=1), row(seed=2, mean_error=0.2 + 1e-15), old[3]]
    result = compare(old, new)
    assert (result.exit_code, result.stderr) == (0, "")
    assert "Compared 4 runs: 0 regressions, 3 improvements." in result.stdout


@pytest.mark.parametrize(
    ("old", "new", "options", "status"),
    [
        ([1.0], [1.15], [], 0),
        ([1.0], [1.15], ["--threshold", "10%"], 1),
        ([1.0], [1.4], ["--threshold", "0.5"], 0),
        ([1.0], [9.0], ["--threshold", "none"], 0),
        ([1.0, 1.4, 1.5], [1.4, 1.5, 1.6], [], 0),
        ([1.0, 1.01, 5.0], [1.4, 1.41, 1.42], [], 1),
        ([1e-4], [5e-4], [], 0),
    ],
)
def test_a_slowdown_must_pass_the_threshold_and_the_noise(compare, old, new, options, status):
    sides = [[row(seconds=min(timings), timings=timings)] for timings in (old, new)]
    assert compare(*sides, *options).exit_code == status


def test_other_machines_and_unmatched_runs_are_warned_of(compare):
    moved = row(host="two", provenance={"cpu": "Other CPU"})
    result = compare([row(), row("gone")], [row("added"), moved])
    assert result.exit_code == 0
    assert "the machines differ (host one -> two; cpu Some CPU -> Other CPU)" in result.stderr
    assert "1 run only in OLD, of gone" in result.stderr
    assert "1 run only in NEW, of added" in result.stderr


def test_a_violation_counts_without_a_match(compare):
    assert compare([row()], [row(), row("added", status="violated")]).exit_code == 1


def test_a_spec_matches_however_it_is_spelt(compare):
    assert "more work" in compare([row()], [row("approx:beta=2", work=2**30)]).stdout


def test_figures_of_another_graph_are_not_compared(compare):
    result = compare([row()], [row(graph_hash="edited", work=2**30)])
    assert result.exit_code == 0 and "the graph changed in 1 run" in result.stderr


def test_bad_input(compare):
    with pytest.raises(ab.InputError, match="no run in common"):
        compare([row()], [row(threads=2)])
    with pytest.raises(ab.InputError, match="--threshold must be"):
        compare([row()], [row()], "--threshold", "-1")
