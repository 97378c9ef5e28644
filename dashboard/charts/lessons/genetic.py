"""Chromosomes, and the population's costs."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.style import Trace
from solver.model.plan import Tour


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
