"""The pictures of the Learn pages."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.route_map import on_plane, route_paths
from dashboard.charts.style import PARTS, Trace
from dashboard.claims import PAPER_METHODS, Rerun
from solver.lessons.explaining import lp_value
from solver.lessons.recording import ColumnRun
from solver.methods.column_generation import RoundTrace
from solver.methods.registry import METHODS
from solver.model.plan import Route, Tour, schedule, visit
from solver.model.problem import Problem


def penalty_curve(problem: Problem, arrival: float) -> go.Figure:
    site, day = problem.instance.sites[1], problem.instance.depot.closes
    marks = {"a'": problem.earliest[1], "a": site.opens, "b": site.closes, "b'": problem.latest[1]}
    curve = {
        "x": [*marks.values()],
        "y": [visit(problem, 1, time).penalty for time in marks.values()],
    }
    chosen = {"x": [arrival], "y": [visit(problem, 1, arrival).penalty]}
    dedicated = problem.dedicated_cost[1]
    barred = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": style.FAINT,
        "line": {"width": 0},
    }
    traces: list[Trace] = [
        {
            "name": "D, a trip for it alone",
            "x": [0, day],
            "y": [dedicated] * 2,
            "mode": "lines",
            "line": {"dash": "dot", "color": style.NEUTRAL},
        },
        {
            "name": "Penalty",
            "mode": "lines+markers+text",
            "text": [*marks],
            "textposition": ["top right", "bottom center", "bottom right", "top left"],
            "textfont": {"size": 17},
            "line": {"color": style.colour(0), "width": 3},
            **curve,
        },
        style.legend_entry("Not allowed", symbol="square", size=14, color=style.FAINT),
    ]
    if marks["a'"] <= arrival <= marks["b'"]:
        traces.append(
            {
                "name": "Your arrival",
                "mode": "markers",
                "marker": {"size": 14, "symbol": "diamond", "color": style.colour(1)},
                **chosen,
            }
        )
    return style.figure(
        traces,
        400,
        shapes=[barred | {"x0": 0, "x1": marks["a'"]}, barred | {"x0": marks["b'"], "x1": day}],
        xaxis=style.axis("Arrival time (min)", range=[0, day]),
        yaxis=style.money_axis(
            "Penalty", problem.prices.currency, range=[-0.12 * dedicated, 1.2 * dedicated or 1]
        ),
    )


def _numbered(problem: Problem, size: object = 9, **more: object) -> Trace:
    sites = problem.instance.customers
    return {
        "x": [site.x for site in sites],
        "y": [site.y for site in sites],
        "customdata": list(range(1, len(sites) + 1)),
        "mode": "markers+text",
        "text": [site.id for site in sites],
        "textposition": "top center",
        "marker": {"size": size, "color": style.NEUTRAL, "opacity": 0.7},
        "hovertext": [style.site_details(site, problem.instance.units) for site in sites],
        "hoverinfo": "text",
        "showlegend": False,
        "cliponaxis": False,
        **more,
    }


def sketch(
    problem: Problem, tours: Sequence[Tour], marked: int | None = None, height: int = 380
) -> go.Figure:
    """Numbered customers, which can be clicked, and any routes so far."""
    instance = problem.instance
    routes = {index: schedule(problem, tour) for index, tour in enumerate(tours) if tour}
    traces = route_paths(instance, routes)
    sizes = [22 if index == marked else 14 for index in range(1, problem.customer_count + 1)]
    return on_plane([*traces, _numbered(problem, sizes)], instance, height, showlegend=False)


def push_forward(before: Route, after: Route) -> go.Figure:
    """Each stop's service before and after an insertion, with the waiting that absorbs the push."""
    rows = [f"Customer {stop.customer.id}" for stop in after.stops]

    def bars(name: str, route: Route, start: str, end: str, offset: float, marker: Trace) -> Trace:
        spans = [(getattr(stop, start), getattr(stop, end)) for stop in route.stops]
        place = {
            "y": [f"Customer {stop.customer.id}" for stop in route.stops],
            "offset": offset,
            "width": 0.3,
        }
        shape = {"base": [a for a, _ in spans], "x": [b - a for a, b in spans], "marker": marker}
        return {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "hoverinfo": "name",
            **place,
            **shape,
        }

    sites = [stop.customer for stop in after.stops]
    windows = {
        "type": "bar",
        "orientation": "h",
        "name": "Window",
        "y": rows,
        "width": 0.85,
        "hoverinfo": "name",
    }
    spans = {
        "base": [s.opens for s in sites],
        "x": [s.closes - s.opens for s in sites],
        "marker": {"color": style.FAINT},
    }
    waiting = {
        "color": PARTS["early"].colour,
        "pattern": {"shape": "/", "size": 4, "fillmode": "overlay"},
    }
    traces: list[Trace] = [
        {**windows, **spans},
        bars("Waiting", before, "arrival", "start", -0.33, waiting),
        bars("Waiting", after, "arrival", "start", 0.03, waiting) | {"showlegend": False},
        bars("Service before", before, "start", "departure", -0.33, {"color": style.NEUTRAL}),
        bars("Service after", after, "start", "departure", 0.03, {"color": style.colour(0)}),
    ]
    order = {"categoryorder": "array", "categoryarray": rows, "autorange": "reversed"}
    return style.figure(
        traces, 380, barmode="overlay", xaxis=style.axis("Time (min)", showgrid=True), yaxis=order
    )


def round_map(problem: Problem, trace: RoundTrace) -> go.Figure:
    instance, traces = problem.instance, list[Trace]()

    def line(tour: Tour, name: str, first: bool, **look: object) -> Trace:
        sites = [instance.sites[site] for site in (0, *tour, 0)]
        path = {"x": [site.x for site in sites], "y": [site.y for site in sites], "mode": "lines"}
        return {
            "name": name,
            "legendgroup": name,
            "showlegend": first,
            "hoverinfo": "skip",
            "line": look,
            **path,
        }

    for number, (tour, weight) in enumerate(trace.weights.items()):
        look = {"color": style.colour(0), "width": 0.5 + 4 * weight}
        traces.append(line(tour, "LP route (width is y)", not number, **look) | {"opacity": 0.6})
    for number, tour in enumerate(trace.fixed):
        traces.append(
            line(tour, "Fixed route", not number, color=style.colour(2), width=3, dash="dash")
        )
    duals = trace.prices.customers[1:]
    sizes = 3 + 38 * np.sqrt(np.maximum(duals, 0) / problem.dedicated_cost.max())
    circles = _numbered(problem, name="Shadow price (area)", showlegend=True)
    circles["marker"] = {"size": sizes.tolist(), "color": style.colour(1), "opacity": 0.6}
    circles["hovertext"] = [f"Customer {n}: π = {dual:,.1f}" for n, dual in enumerate(duals, 1)]
    return on_plane([*traces, circles], instance, 440)


def lp_curves(runs: Mapping[bool, ColumnRun], at: int) -> go.Figure:
    traces = [
        {
            "name": "With the duals" if guided else "Without",
            "y": [*map(lp_value, run.rounds)],
            "x0": 1,
        }
        | {
            "mode": "lines",
            "line": {"color": style.colour(not guided), "dash": "solid" if guided else "dash"},
        }
        for guided, run in runs.items()
    ]
    now = {
        "type": "line",
        "x0": at,
        "x1": at,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": style.NEUTRAL, "dash": "dot"},
    }
    return style.figure(
        traces,
        240,
        shapes=[now],
        xaxis=style.axis("Round"),
        yaxis=style.money_axis("LP value", "JPY"),
    )


def chromosomes(rows: Mapping[str, tuple[Sequence[Tour], Collection[int]]]) -> go.Figure:
    """Each row is a plan's routes, and the customers to pick out. Bars show where routes end."""
    traces: list[Trace] = []
    for name, (tours, marked) in rows.items():
        genes = [gene for tour in tours for gene in tour]
        fills = [style.colour(0) if gene in marked else style.FAINT for gene in genes]
        symbols = ["square" if gene in marked else "circle" for gene in genes]
        traces.append(
            {
                "x": list(range(len(genes))),
                "y": [name] * len(genes),
                "text": genes,
                "mode": "markers+text",
            }
            | {"marker": {"size": 24, "color": fills, "symbol": symbols}, "hoverinfo": "skip"}
            | {
                "textfont": {
                    "color": ["white" if gene in marked else style.NEUTRAL for gene in genes],
                    "weight": "bold",
                }
            }
        )
        ends = np.cumsum([len(tour) for tour in tours[:-1]]) - 0.5
        bar = {"symbol": "line-ns", "size": 22, "line": {"width": 2, "color": style.colour(1)}}
        traces.append(
            {
                "x": ends,
                "y": [name] * len(ends),
                "mode": "markers",
                "marker": bar,
                "hoverinfo": "skip",
            }
        )
    down = {"range": [len(rows) - 0.5, -0.5], "showgrid": False}
    return style.figure(
        traces, 30 + 48 * len(rows), showlegend=False, xaxis={"visible": False}, yaxis=down
    )


def population_spread(costs: Sequence[Sequence[float]]) -> go.Figure:
    best, middle, worst = np.quantile(costs, [0, 0.5, 1], axis=1).tolist()
    traces: list[Trace] = [
        {
            "name": "Dearest",
            "y": worst,
            "mode": "lines",
            "line": {"color": style.NEUTRAL, "width": 1},
        },
        {
            "name": "Cheapest",
            "y": best,
            "mode": "lines",
            "line": {"color": style.colour(0)},
            "fill": "tonexty",
            "fillcolor": style.FAINT,
        },
        {
            "name": "Median",
            "y": middle,
            "mode": "lines",
            "line": {"color": style.colour(1), "dash": "dot"},
        },
    ]
    return style.figure(
        traces, 300, xaxis=style.axis("Generation"), yaxis=style.money_axis("Cost", "JPY")
    )


def figure_4(rerun: Rerun, seconds: bool) -> go.Figure:
    bars = [
        {
            "type": "bar",
            "name": METHODS[method].label,
            "x": [f"{name}-{size}" for name, size in rerun],
            "y": [
                one[method].mean_seconds if seconds else one[method].best.plan.cost.total
                for one in rerun.values()
            ],
            "marker": {"color": style.method_colour(method)},
        }
        for method in PAPER_METHODS
    ]
    return style.figure(
        bars,
        300,
        yaxis=style.axis("Time (s)") if seconds else style.money_axis("Total cost", "JPY"),
    )
