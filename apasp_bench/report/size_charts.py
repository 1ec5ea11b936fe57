"""Charts that show one size at a time: the trade-off, errors, phases and memory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from . import charts
from .charts import Chart, by_series, logarithmic, only, quantity, tooltip
from .ranking import Standing, frontier
from .runs import Run, grouped
from .tables import Record
from .wording import duration, number, share, stretch

_MEASURES = {"max_stretch": "worst stretch", "mean_stretch": "mean stretch"}
_ERROR_LINES = {
    "worst error": (charts.COLOURS[0], [1, 0]),
    "mean error": (charts.COLOURS[1], [1, 0]),
    "guarantee": (charts.INK, [5, 3]),
}
_ROW = {
    "field": "series",
    "type": "nominal",
    "title": None,
    "sort": {"field": "order", "op": "min"},
}


def tradeoff(contests: Sequence[list[Standing]], series: Sequence[str]) -> Chart:
    points = []
    for contest in contests:
        ranked = [standing for standing in contest if not standing.unranked]
        fastest_exact = next((standing for standing in ranked if standing.first.exact), None)
        for measure, title in _MEASURES.items():
            best = {standing.first.series for standing in frontier(ranked, measure)}
            for standing in ranked:
                run = standing.first
                value = (standing.largest if measure == "max_stretch" else standing.mean)(measure)
                if value is not None:
                    kind = "exact" if standing is fastest_exact else None
                    points.append(
                        {"series": run.series, "size": run.size, "kind": kind, "measure": title}
                        | {"stretch": value, "seconds": standing.seconds, "shown": stretch(value)}
                        | {"time": duration(standing.seconds), "guarantee": run.guarantee}
                        | {"best": run.series in best, "graph": run.graph_without_seed}
                    )
    x = quantity("stretch", None, zero=False, nice=False, padding=16)
    x["axis"] = {"tickCount": 5, "format": "~f", "labelOverlap": True}
    y = logarithmic("seconds", "time", "s")
    y["scale"]["padding"] = 24
    details = tooltip(
        series="algorithm", time="time", shown="stretch", guarantee="guarantee", graph="graph"
    )
    layers = [
        {
            "transform": only("exact"),
            "mark": {"type": "rule", "strokeDash": [5, 3], "color": charts.GREY},
            "encoding": {"y": y},
        },
        {
            "mark": {"type": "point", "filled": True, "size": 90, "opacity": 0.85},
            "encoding": {"x": x, "y": y, "tooltip": details, **by_series(series, True, True)},
        },
        {
            # Below the point, where a point of the frontier has no neighbour to its left.
            "transform": [{"filter": "datum.best"}],
            "mark": {"type": "text", "dy": 13, "fontSize": 10.5, "limit": 170}
            | {"align": {"expr": "scale('child_x', datum.stretch) > 200 ? 'right' : 'left'"}},
            "encoding": {
                "x": x,
                "y": y,
                "text": {"field": "series"},
                **by_series(series, False, True),
            },
        },
    ]
    header = {"orient": "bottom", "labelFontWeight": "normal"}
    spec = {
        "facet": {"field": "measure", "title": None, "sort": "descending", "header": header},
        "columns": 2,
        "spec": {"width": 400, "height": 320, "layer": layers},
        "resolve": {"scale": {"x": "independent"}},
    }
    return charts.chart("tradeoff", "Time against stretch", points, spec)


def errors(runs: Sequence[Run]) -> Chart:
    """For each series, the run that came nearest to its bound, or went beyond it."""
    erring = (r for r in runs if r.checked and r.by_distance and not (r.ok and r.exact))
    points: list[dict[str, Any]] = []
    for order, own in enumerate(grouped(erring, lambda run: (run.series, run.size)).values()):
        run = max(own, key=lambda run: (run.violations, run.tightness or 0, run.mean_error or 0))
        place = {"series": run.series, "size": run.size}
        points += [
            place
            | {"d": group["distance"], "pairs": group["pairs"], "allowed": group["allowed_error"]}
            | {"worst": group["max_error"], "mean": group["mean_error"]}
            for group in run.by_distance
        ]
        faults = {"violations": run.violations, "unanswered": run.unanswered}
        alarm = ", ".join(f"{name}: {count:,}" for name, count in faults.items() if count)
        note = {"kind": "note", "order": order, "guarantee": run.guarantee, "alarm": alarm or None}
        points.append(place | note)
    styles = {
        channel: {
            "field": "line",
            "type": "nominal",
            "scale": {
                "domain": list(_ERROR_LINES),
                "range": [style[part] for style in _ERROR_LINES.values()],
            },
            "legend": {"orient": "top", "symbolSize": 500, "symbolType": "stroke"},
        }
        for part, channel in enumerate(["color", "strokeDash"])
    }
    x = quantity("d", "true distance", zero=False, nice=False, padding=6)
    x["axis"] = {"tickCount": 4, "format": "~g", "labelOverlap": True}
    # The top of each panel is kept clear for its notes.
    y = quantity("error", None, range=[130, 30]) | {"axis": {"tickCount": 3, "format": "~g"}}
    details = tooltip(d="distance", pairs="pairs", worst="worst error", mean="mean error")
    layers = []
    for field, name in zip(["worst", "mean", "allowed"], _ERROR_LINES, strict=True):
        transform = [
            {"filter": "isValid(datum.d)"},
            {"calculate": f"datum.{field}", "as": "error"},
            {"calculate": f"'{name}'", "as": "line"},
        ]
        dots = {"type": "circle", "size": 18, "opacity": 1, "color": _ERROR_LINES[name][0]}
        line = {"type": "line", "strokeWidth": 1.5}
        layers.append(
            {"transform": transform, "mark": line, "encoding": {"x": x, "y": y, **styles}}
        )
        if field != "allowed":
            encoding = {"x": x, "y": y, "tooltip": details}
            layers.append({"transform": transform, "mark": dots, "encoding": encoding})
    layers += [charts.corner_notes("guarantee", 0), charts.corner_notes("alarm", 1, charts.RED)]
    spec = charts.panels(layers, 130, ["x", "y"])
    return charts.chart("errors", "Error by true distance", points, spec)


def phases(records: Sequence[Record]) -> Chart:
    """Each series' time as one bar, with nested phases counted in their outermost one."""
    points = []
    for (series, size, _), own in grouped(
        records, lambda r: (r["series"], r["n"], r["graph"])
    ).items():
        total, start = sum(record["seconds"] for record in own), 0.0
        outer = grouped(own, lambda record: record["phase"].partition("/")[0])
        for name, parts in outer.items() if total else ():
            seconds = sum(record["seconds"] for record in parts)
            end = start + seconds / total
            points.append(
                {"series": series, "size": size, "order": total, "total": duration(total)}
                | {"phase": name, "start": start, "end": end, "time": duration(seconds)}
                | {"share": share(seconds / total)}
            )
            start = end
    x = quantity("start", "share of the time", domain=[0, 1]) | {"axis": {"format": "%"}}
    colour = {"field": "phase", "type": "nominal", "scale": {"scheme": "set3"}, "legend": None}
    details = tooltip(series="algorithm", phase="phase", time="time", share="share")
    fits = "(datum.end - datum.start) * 600 - 6"
    spec = {
        "width": 600,
        "height": {"step": 22},
        "encoding": {"y": _ROW},
        "layer": [
            {
                "mark": {"type": "bar", "stroke": "white", "strokeWidth": 1},
                "encoding": {"x": x, "x2": {"field": "end"}, "color": colour, "tooltip": details},
            },
            {
                "transform": [{"filter": f"{fits} > 20"}],
                "mark": {"type": "text", "align": "left", "dx": 4, "limit": {"expr": fits}},
                "encoding": {"x": x, "text": {"field": "phase"}, "tooltip": details},
            },
            {
                "transform": [{"filter": "datum.start == 0"}],
                "mark": {"type": "text", "align": "left", "x": "width", "dx": 6},
                "encoding": {"text": {"field": "total"}},
            },
        ],
    }
    return charts.chart("phases", "Time per phase", points, spec)


def memory(standings: Sequence[Standing], series: Sequence[str]) -> Chart:
    points = [
        {"series": standing.first.series, "size": standing.first.size, "order": peak / 1e6}
        | {"shown": f"{number(peak / 1e6)} MB"}
        for standing in standings
        if (peak := standing.largest("peak_bytes")) is not None
    ]
    details = tooltip(series="algorithm", shown="peak memory")
    spec = {
        "width": 600,
        "height": {"step": 20},
        "encoding": {"y": _ROW, "x": quantity("order", "peak memory (MB)"), "tooltip": details},
        "layer": [
            {"mark": {"type": "bar", "height": 14}, "encoding": by_series(series)},
            {
                "mark": {"type": "text", "align": "left", "dx": 5},
                "encoding": {"text": {"field": "shown"}},
            },
        ],
    }
    return charts.chart("memory", "Peak memory", points, spec)
