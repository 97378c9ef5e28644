"""A finished study's tables and maps."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from dashboard.charts.costs import stacked_costs
from dashboard.charts.style import literal, money
from dashboard.panels.display import (
    counted,
    in_grid,
    pickable_chart,
    plain,
    show_chart,
    show_sheet,
)
from dashboard.panels.maps import map_key, play_button, show_routes
from solver.policy import Findings, tables


def _with_plans(findings: Findings) -> list[int]:
    return [index for index in tables.shown_order(findings) if findings.result(index)]


def show_tables(findings: Findings) -> None:
    """The verdicts, then every outcome."""
    study = findings.study
    show_sheet(tables.verdict_sheet(findings))
    if not findings.results:
        st.stop()
    names = ["Outcomes"] if study.kind == "cooperate" else ["Differences", "Outcomes"]
    *tabs, parts = st.tabs([*names, "Cost parts"])
    for tab, name in zip(tabs, names, strict=True):
        with tab:
            signed = name == "Differences"
            show_sheet(tables.outcome_sheet(findings, signed), signed)
    with parts:
        costs = {
            literal(study.scenarios[index].name): findings.results[index].plan.cost
            for index in _with_plans(findings)
        }
        drawn = stacked_costs(costs, study.baseline.prices.currency)
        show_chart(drawn, "study_costs", "Cost parts")
    caption = "Emissions are illustrative. Waiting is time parked at the kerb."
    if not study.baseline.instance.units.distance:
        caption += f" Kilometres assume {study.emissions.speed:g} km/h."
    st.caption(caption)


def show_plans(findings: Findings, indices: list[int], height: int = 340) -> None:
    """Maps side by side."""
    shown = [index for index in indices if findings.result(index)]
    for cell, index in in_grid(shown, 2 if len(shown) == 4 else min(len(shown), 3)):
        result, name = findings.results[index], findings.study.scenarios[index].name
        problem, plan = result.problem, result.plan
        with cell:
            total = f"{money(findings.total(index) or 0)} {plain(problem.prices.currency)}"
            st.markdown(f"**{plain(name)}**  \n{total}, {counted(plan.vehicles, 'vehicle')}")
            show_routes(problem, plan, f"plan_{index}", height, legend=len(shown) == 1)
            play_button(problem, plan, str(index))
    if len(shown) > 1:
        map_key(findings.study.baseline.instance)


def clicked_scenario(figure: go.Figure, key: str, alt: str) -> None:
    """Draw a chart whose points stand for scenarios; a click chooses the plan to open."""

    def open_plan(picked: Any) -> None:
        for point in picked.points:
            if (data := point.get("customdata")) is not None:
                st.session_state["opened_plan"] = int(data[0] if isinstance(data, list) else data)

    pickable_chart(figure, key, alt, open_plan)


def opened_plan(findings: Findings) -> None:
    choices = _with_plans(findings)
    if st.session_state.get("opened_plan") not in choices:
        st.session_state["opened_plan"] = choices[0]
    names = [scenario.name for scenario in findings.study.scenarios]
    index = st.selectbox(
        "Plan (or click a point)",
        choices,
        format_func=names.__getitem__,
        key="opened_plan",
        width=360,
    )
    show_plans(findings, [index], 420)
