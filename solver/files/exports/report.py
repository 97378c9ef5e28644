"""One HTML file with the figures and charts, which opens offline."""

from collections.abc import Iterable
from html import escape

from solver.files.exports import drawings
from solver.files.exports.summary import Sheet, routes_sheet, stops_sheet, summary_sheet
from solver.model.result import Result

_STYLE = """
:root { color-scheme: light dark }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
section { overflow-x: auto; break-inside: avoid }
table { border-collapse: collapse } th { text-align: left }
td, th { padding: .2rem .7rem; border-bottom: 1px solid #8884 }
td.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
td:first-child { white-space: nowrap }
svg { width: 100%; min-width: 34rem; max-width: 56rem }
svg text { font-size: 12px; fill: currentColor; white-space: pre }
"""


def table_html(sheet: Sheet) -> str:
    # Numbers line up on the right, unless their column has text too.
    has_text = [
        any(isinstance(one, str) for one in cells) for cells in zip(*sheet.rows, strict=True)
    ]

    def cell(value: object, among_text: bool) -> str:
        if isinstance(value, int | float):
            digits = f"{value:,.2f}".rstrip("0").rstrip(".")
            tag = "<td>" if among_text else '<td class="number">'
            return f"{tag}{value if isinstance(value, int) else digits}</td>"
        return f"<td>{escape('' if value is None else str(value))}</td>"

    head = "".join(f"<th>{escape(heading)}</th>" for heading in sheet.headings)
    body = "".join(f"<tr>{''.join(map(cell, row, has_text))}</tr>" for row in sheet.rows)
    return f"<table><tr>{head}</tr>{body}</table>"


def page(title: str, lead: str, sections: Iterable[tuple[str, str]]) -> str:
    """Each section is a heading, which is escaped here, and its HTML."""
    body = "".join(f"<section><h2>{escape(name)}</h2>{html}</section>" for name, html in sections)
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>"
        f"<body><h1>{escape(title)}</h1><p>{escape(lead)}</p>{body}</body></html>"
    )


def plan_report(result: Result) -> str:
    plan, instance, money = result.plan, result.problem.instance, result.problem.prices.currency
    by_route = [(f"Route {number}", route.cost) for number, route in enumerate(plan.routes, 1)]
    curves = {
        name: [
            (line.seconds, value)
            for line in result.history
            if (value := getattr(line, field)) is not None
        ]
        for name, field in {"Best plan": "best_cost", "Lower bound": "lower_bound"}.items()
    }
    lead = f"{plan.cost.total:,.1f} {money} with {plan.vehicles} vehicles"
    return page(
        f"Delivery plan: {instance.name}",
        f"{lead}, {result.verdict}." if result.verdict else f"{lead}.",
        [
            ("Map", drawings.map_svg(instance, plan)),
            ("Routes", table_html(routes_sheet(result))),
            ("Cost by route", drawings.costs_svg(by_route, money)),
            ("Timeline", drawings.timeline_svg(instance, plan)),
            ("Convergence", drawings.curves_svg(curves, "Solving time (s)", f"Cost ({money})")),
            ("Summary", table_html(summary_sheet(result))),
            ("Stops", table_html(stops_sheet(result))),
        ],
    )
