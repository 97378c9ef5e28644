"""Colours, names and layout that all charts share."""

import html
from collections.abc import Iterable
from typing import Any, NamedTuple

import plotly.graph_objects as go

from solver.methods.registry import METHODS
from solver.model.plan import Stop

Trace = dict[str, Any]

# From Paul Tol's colour-blind-safe schemes, keeping those that show on both light and dark.
_COLOURS = (
    "#0077BB", "#EE7733", "#009988", "#CC3311", "#33BBEE", "#AA4499",
    "#999933", "#EE3377", "#8877DD", "#DDAA33", "#5AAE61", "#A5714E",
)  # fmt: skip
_DASHES = ("solid", "dash", "dot", "dashdot")
NEUTRAL = "#7D8794"
FAINT = "rgba(125,135,148,0.3)"


class Part(NamedTuple):
    label: str
    colour: str
    pattern: str


PARTS = {
    "fixed": Part("Fixed", NEUTRAL, ""),
    "operating": Part("Operating", "#4477AA", ""),
    "late": Part("Late penalty", "#EE6677", "/"),
    "early": Part("Early penalty", "#CCBB44", "."),
}


class Status(NamedTuple):
    label: str
    symbol: str
    size: int


ON_TIME = Status("On time", "circle", 8)
EARLY = Status("Early (waits)", "square", 10)
LATE = Status("Late", "x", 12)


def status_of(stop: Stop) -> Status:
    return LATE if stop.lateness else EARLY if stop.wait else ON_TIME


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def route_line(index: int) -> dict[str, Any]:
    """Once the colours run out, the dash tells routes apart."""
    return {"color": colour(index), "dash": _DASHES[index // len(_COLOURS) % len(_DASHES)]}


def route_name(index: int) -> str:
    return f"Route {index + 1}"


def method_colour(method: str) -> str:
    return colour(list(METHODS).index(method))


def literal(text: object) -> str:
    """Plotly reads tags and %{templates} in labels, so a user's text is escaped."""
    return html.escape(str(text), quote=False).replace("%", "&#37;")


def money(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:,.2f}"


def stop_details(stop: Stop, route: int, currency: str) -> str:
    site = stop.customer
    lines = [
        f"<b>Customer {literal(site.id)}</b> · {route_name(route)}",
        f"Window {site.opens:g}–{site.closes:g} min",
        f"Arrives {stop.arrival:.1f}, starts {stop.start:.1f} min",
        f"Demand {site.demand:g}, delivered so far {stop.load:g}",
    ]
    if stop.wait or stop.lateness:
        what = f"{stop.lateness:.1f} min late" if stop.lateness else f"Waits {stop.wait:.1f} min"
        lines.append(f"{what}: {money(stop.penalty)} {literal(currency)}")
    return "<br>".join(lines)


def legend_entry(name: str, **marker: Any) -> Trace:
    """A key for marks whose colour varies with the route."""
    marker = {"color": NEUTRAL, **marker}
    return {"x": [None], "y": [None], "mode": "markers", "name": name, "marker": marker}


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "automargin": True, **options}


def money_axis(what: str, currency: str, **options: Any) -> dict[str, Any]:
    return axis(f"{what} ({literal(currency)})", tickformat=",~r", **options)


def figure(traces: Iterable[Trace], height: int, **layout: Any) -> go.Figure:
    shared = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
    }
    return go.Figure(data=list(traces), layout=shared | layout)
