"""Customers and routes on the plane."""

import math
from collections.abc import Sequence
from itertools import pairwise

import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.style import Trace, literal
from solver.model.instance import Instance, Site
from solver.model.plan import Plan, Route
from solver.model.problem import Problem

# Above this many customers, marks shrink and labels go, or they would hide the routes.
_CROWDED = 200


def customer_map(instance: Instance, height: int = 520) -> go.Figure:
    largest = max(site.demand for site in instance.customers) or 1
    scale = _mark_scale(instance)
    customers = _points(instance.customers) | {
        "name": "Customer (size shows demand)",
        "marker": {
            "color": style.colour(0),
            "size": [scale * (6 + 10 * (c.demand / largest) ** 0.5) for c in instance.customers],
        },
        "hovertext": [style.site_details(site, instance.units) for site in instance.customers],
    }
    return on_plane([customers], instance, height)


def route_map(
    problem: Problem, plan: Plan, only: int | None = None, height: int = 520, legend: bool = True
) -> go.Figure:
    """`only` picks out one route, by index, and fades the rest."""
    instance = problem.instance
    shown = {i: route for i, route in enumerate(plan.routes) if only in (None, i)}
    traces = [] if only is None else [_faded(instance, plan, only)]
    traces += [zone_outline(instance.zone.corners)] if instance.zone else []
    traces += [route_path(instance, index, route) for index, route in shown.items()]
    for status in (style.ON_TIME, style.EARLY, style.LATE):
        traces.append(_stops(problem, shown, status, labelled=only is not None))
        traces.append(style.legend_entry(status.label, symbol=status.symbol, size=status.size))
    labels = _route_labels(instance, shown) if len(instance.customers) <= _CROWDED else []
    return on_plane(
        traces,
        instance,
        height,
        showlegend=legend,
        annotations=labels if only is None and legend else [],
    )


def zone_outline(corners: Sequence[Sequence[float]]) -> Trace:
    x, y = zip(*corners, corners[0], strict=True)
    look = {
        "fill": "toself",
        "fillcolor": "rgba(170,51,119,0.1)",
        "line": {"color": "#AA3377", "width": 1},
    }
    return {"name": "Zone", "x": x, "y": y, "mode": "lines", "hoverinfo": "skip", **look}


def _mark_scale(instance: Instance) -> float:
    return 1.0 if len(instance.customers) <= _CROWDED else 0.6


def _points(sites: Sequence[Site]) -> Trace:
    x, y = [site.x for site in sites], [site.y for site in sites]
    return {"x": x, "y": y, "mode": "markers", "hoverinfo": "text"}


def _depot(instance: Instance) -> Trace:
    depot = instance.depot
    return _points([depot]) | {
        "name": "Depot",
        "marker": {
            "symbol": "star",
            "size": 19,
            "color": style.DEPOT_COLOUR,
            "line": {"width": 1.5, "color": "#333"},
        },
        "hovertext": style.depot_details(instance),
    }


def _round_trip(instance: Instance, route: Route) -> list[Site]:
    return [instance.depot, *(stop.customer for stop in route.stops), instance.depot]


def route_path(instance: Instance, index: int, route: Route) -> Trace:
    """The route's line, with an arrowhead halfway along each leg."""
    scale = _mark_scale(instance)
    x, y, arrows = [instance.depot.x], [instance.depot.y], [0.0]
    for here, there in pairwise(_round_trip(instance, route)):
        x += [(here.x + there.x) / 2, there.x]
        y += [(here.y + there.y) / 2, there.y]
        arrows += [10 * scale * ((here.x, here.y) != (there.x, there.y)), 0]
    return {
        "x": x,
        "y": y,
        "name": style.route_name(index),
        "mode": "lines+markers",
        "line": style.route_line(index) | {"width": 1.8 * scale},
        "marker": {
            "symbol": "arrow",
            "angleref": "previous",
            "size": arrows,
            "opacity": 1,
            "line": {"width": 0},
        },
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _faded(instance: Instance, plan: Plan, only: int) -> Trace:
    others = [route for index, route in enumerate(plan.routes) if index != only]
    return _points([site for route in others for site in _round_trip(instance, route)]) | {
        "mode": "lines+markers",
        "line": {"color": style.FAINT, "width": 1},
        "marker": {"size": 4},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _stops(
    problem: Problem, routes: dict[int, Route], status: style.Status, labelled: bool
) -> Trace:
    found = [
        (index, stop)
        for index, route in routes.items()
        for stop in route.stops
        if style.status_of(stop) is status
    ]
    return _points([stop.customer for _, stop in found]) | {
        "name": status.label,
        "mode": "markers+text" if labelled else "markers",
        "text": [literal(stop.customer.id) for _, stop in found],
        "textposition": "top center",
        "marker": {
            "symbol": status.symbol,
            "size": status.size * _mark_scale(problem.instance),
            "color": [style.colour(index) for index, _ in found],
        },
        "hovertext": [style.stop_details(stop, i, problem) for i, stop in found],
        "showlegend": False,
    }


def _route_labels(instance: Instance, routes: dict[int, Route]) -> list[Trace]:
    """Each route's number, beside its stop farthest from the depot."""
    labels = []
    for index, route in routes.items():
        site = instance.sites[max(route.tour, key=lambda i: instance.distance[0, i])]
        labels.append(
            {
                "x": site.x,
                "y": site.y,
                "text": f"<b>{index + 1}</b>",
                "font": {"color": style.colour(index), "size": 14},
                "showarrow": False,
                "xshift": 12 if site.x >= instance.depot.x else -12,
                "yshift": 11 if site.y >= instance.depot.y else -11,
            }
        )
    return labels


def on_plane(traces: list[Trace], instance: Instance, height: int, **layout: object) -> go.Figure:
    """The traces and the depot, true to scale."""
    degrees = instance.units.degrees
    bare = {"showgrid": False, "zeroline": False, "ticksuffix": "°" if degrees else ""}
    stretch = 1 / math.cos(math.radians(instance.depot.y)) if degrees else 1
    axes = {"xaxis": bare, "yaxis": bare | {"scaleanchor": "x", "scaleratio": stretch}}
    drawn = style.figure([*traces, _depot(instance)], height, dragmode="pan", **axes, **layout)
    return drawn.update_layout(legend={"itemclick": False, "itemdoubleclick": False})
