"""Every customer's time window."""

import plotly.graph_objects as go

from dashboard.charts import style
from solver import Instance


def windows_chart(instance: Instance, height: int = 420) -> go.Figure:
    sites = sorted(instance.customers, key=lambda site: (site.opens, site.closes))
    bars = {
        "type": "bar",
        "orientation": "h",
        "base": [site.opens for site in sites],
        "x": [site.closes - site.opens for site in sites],
        "marker": {"color": style.colour(0), "line": {"width": 0}},
        "hovertext": [style.site_details(site, instance.units) for site in sites],
        "hoverinfo": "text",
    }
    last = max(instance.depot.closes, *(site.closes for site in sites))
    return style.figure(
        [bars],
        height,
        xaxis=style.time_axis(instance.units, min(instance.depot.opens, sites[0].opens), last),
        yaxis=style.axis(
            "Customers, by opening time", showticklabels=False, showgrid=False, autorange="reversed"
        ),
    )
