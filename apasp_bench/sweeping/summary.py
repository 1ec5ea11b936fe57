"""The tables that a sweep prints: its plan, and its results."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from statistics import median
from typing import Any

from ..memory import format_bytes
from .jobs import Job
from .progress import describe_run, format_seconds
from .store import Row

Table = tuple[list[str], list[list[str]]]
FIGURE_COLUMNS = 7
_WORST_FIRST = ("violated", "error", "memory", "timeout", "skipped", "ok")
_VARIANTS = ("kernel", "decomposer", "threads")
_MOST_LINES = 40
_MOST_PROBLEMS = 12


def plan_table(jobs: Sequence[Job]) -> Table:
    series: dict[Any, list[Job]] = defaultdict(list)
    for job in jobs:
        series[job.series].append(job)
    lines = [
        [
            *map(str, key),
            _few(sorted({job.graph.size for job in members})),
            _few(sorted({job.seed for job in members})),
            f"{len(members):,}",
        ]
        for key, members in series.items()
    ]
    return ["algorithm", "kernel", "decomposer", "graph", "threads", "n", "seeds", "runs"], lines


def results_table(rows: Sequence[Row]) -> tuple[Table, str]:
    """A line for each series and size, and a caption. If that is long, only the largest sizes."""
    variants = [key for key in _VARIANTS if len({row[key] for row in rows}) > 1]
    series: dict[Any, dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        series[row["family"], row["algorithm"], *(row[key] for key in variants)][row["n"]] += [row]
    abridged = sum(map(len, series.values())) > max(_MOST_LINES, len(series))
    families = list(dict.fromkeys(row["family"] for row in rows))
    cells = []
    for key, sizes in series.items():
        measured = [n for n, members in sizes.items() if _checked(members)]
        for n in [max(measured or sizes)] if abridged else sizes:
            line = [*map(str, key), _statuses(sizes[n]), f"{n:,}", *_figures(_checked(sizes[n]))]
            cells.append(((families.index(key[0]), n), line))
    figures = ["n", "time", "memory", "pairs", "stretch", "error", "tightness"]
    caption = "Stretch and error are the largest over all pairs."
    if any(len(members) > 1 for sizes in series.values() for members in sizes.values()):
        caption += " Over seeds: the median time, and the worst of the rest."
    if abridged:
        caption += " Each series is shown at its largest size."
    lines = [line for _, line in sorted(cells, key=lambda cell: cell[0])]
    return (["graph", "algorithm", *variants, "status", *figures], lines), caption


def problem_lines(rows: Sequence[Row]) -> list[str]:
    """Why runs were not ok: the first of each series and status, the gravest first."""
    alike: dict[Any, list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: _WORST_FIRST.index(row["status"])):
        if row["status"] != "ok":
            alike[row["status"], row["algorithm"], row["kernel"], row["family"]].append(row)
    lines = [
        f"{first['status']}: {describe_run(first)}: {first['message']}"
        + (f" (and {len(others):,} more in this series)" if others else "")
        for first, *others in alike.values()
    ]
    if len(lines) > _MOST_PROBLEMS:
        lines[_MOST_PROBLEMS:] = [f"... and {len(lines) - _MOST_PROBLEMS:,} more; see runs.csv"]
    return lines


def tally(rows: Sequence[Row]) -> str:
    counts = Counter(row["status"] for row in rows)
    return ", ".join(f"{counts[status]:,} {status}" for status in _WORST_FIRST if counts[status])


def _statuses(rows: list[Row]) -> str:
    return rows[0]["status"] if len({row["status"] for row in rows}) == 1 else tally(rows)


def _checked(rows: list[Row]) -> list[Row]:
    return [row for row in rows if row["status"] in ("ok", "violated")]


def _figures(rows: list[Row]) -> list[str]:
    def figure(key: str, show: Callable[[Any], str], combine: Any = max) -> str:
        values = [row[key] for row in rows if row[key] is not None]
        return show(combine(values)) if values else "-"

    return [
        figure("seconds", format_seconds, median),
        figure("peak_bytes", format_bytes),
        figure("pairs", "{:,}".format),
        figure("max_stretch", "{:.4g}".format),
        figure("max_error", "{:.4g}".format),
        figure("tightness", "{:.2f}".format),
    ]


def _few(values: list[int]) -> str:
    shown = values if len(values) <= 6 else [*values[:2], "...", values[-1]]
    return ",".join(map(str, shown))
