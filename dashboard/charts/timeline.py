"""Each vehicle's day against its customers' windows."""

from collections.abc import Iterable
from typing import NamedTuple

import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.costs import route_label
from dashboard.charts.style import PARTS, Trace, literal
from solver.model.plan import Plan, Stop
from solver.model.problem import Problem


class _Visit(NamedTuple):
    route: int
    stop: Stop
    row: float
    window_row: float


def timeline(problem: Problem, plan: Plan, only: int | None = None) -> go.Figure:
    """A row for each route or, for the route `only`, a row for each of its stops."""
    if only is None:
        routes = dict(enumerate(plan.routes))
        # Windows take turns in three lanes under their route, so that neighbours stay apart.
        visits = [
            _Visit(index, stop, index, index + 0.27 + 0.13 * (place % 3))
            for index, route in routes.items()
            for place, stop in enumerate(route.stops)
        ]
        labels = [route_label(index, style.route_name(index)) for index in routes]
    else:
        routes = {only: plan.routes[only]}
        visits = [_Visit(only, stop, row, row) for row, stop in enumerate(routes[only].stops)]
        labels = [f"Customer {literal(visit.stop.customer.id)}" for visit in visits]

    traces = [_windows(visits, thick=only is not None)]
    for index, route in routes.items():
        own = [visit for visit in visits if visit.route == index]
        times = [t for visit in own for t in (visit.stop.arrival, visit.stop.departure)]
        rows = [visit.row for visit in own for _ in range(2)]
        traces.append(
            {
                "x": [route.departure, *times, route.return_time],
                "y": [rows[0], *rows, rows[-1]],
                "mode": "lines",
                "line": {"color": style.colour(index), "width": 1.5},
                "hoverinfo": "skip",
                "showlegend": False,
            }
        )
    traces += _stop_marks(visits, problem)
    first, last = plan.routes[0].departure, max(route.return_time for route in plan.routes)
    return style.figure(
        traces,
        130 + (44 if only is None and len(labels) <= 30 else 26) * len(labels),
        barmode="overlay",
        xaxis=style.time_axis(problem.instance.units, first, last),
        yaxis={
            "tickvals": list(range(len(labels))),
            "ticktext": labels,
            "range": [len(labels) - 0.3, -0.6],
            "showgrid": False,
            "zeroline": False,
        },
    )


def _spans(name: str, spans: Iterable[tuple[float, float, float]], width: float) -> Trace:
    """Bars from (row, start, end)."""
    listed = list(spans)
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "y": [row for row, _, _ in listed],
        "base": [start for _, start, _ in listed],
        "x": [end - start for _, start, end in listed],
        "width": width,
        "hoverinfo": "skip",
    }


def _windows(visits: list[_Visit], thick: bool) -> Trace:
    spans = ((v.window_row, v.stop.customer.opens, v.stop.customer.closes) for v in visits)
    return _spans("Window", spans, 0.8 if thick else 0.09) | {
        "marker": {"color": style.FAINT if thick else "rgba(125,135,148,0.5)", "line": {"width": 0}}
    }


def _stop_marks(visits: list[_Visit], problem: Problem) -> list[Trace]:
    waits = ((v.row, v.stop.arrival, v.stop.start) for v in visits if v.stop.wait)
    late = [visit for visit in visits if visit.stop.lateness]
    return [
        _spans("Waiting", waits, 0.3)
        | {
            "marker": {
                "color": PARTS["early"].colour,
                "pattern": {"shape": "/", "size": 4, "fillmode": "overlay"},
            }
        },
        _spans("Service", ((v.row, v.stop.start, v.stop.departure) for v in visits), 0.3)
        | {"marker": {"color": [style.colour(v.route) for v in visits]}, "showlegend": False},
        style.legend_entry("Service (in the route's colour)", symbol="square", size=12),
        {
            "name": "Late arrival",
            "x": [visit.stop.arrival for visit in late],
            "y": [visit.row for visit in late],
            "mode": "markers",
            "marker": {
                "symbol": style.LATE.symbol,
                "size": 11,
                "color": "white",
                "line": {"color": "#222", "width": 1.2},
            },
            "hoverinfo": "skip",
        },
        {
            "x": [(visit.stop.start + visit.stop.departure) / 2 for visit in visits],
            "y": [visit.row for visit in visits],
            "mode": "markers",
            "marker": {"opacity": 0, "color": [style.colour(visit.route) for visit in visits]},
            "hovertext": [style.stop_details(v.stop, v.route, problem) for v in visits],
            "hoverinfo": "text",
            "showlegend": False,
        },
    ]
