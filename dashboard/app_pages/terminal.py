"""Rank candidate sites for the terminal."""

import pandas as pd
import streamlit as st

from dashboard.charts.picking import site_picker, with_customers
from dashboard.charts.studies import site_heat
from dashboard.panels.study_frame import (
    clicked_scenario,
    opened_plan,
    show_tables,
    study_controls,
    study_frame,
)
from dashboard.workspace import current_workspace
from solver.policy import site
from solver.policy.designs import grid_sites
from solver.policy.tables import shown_order

workspace = current_workspace()
problem, common = study_controls(workspace)
instance, state = problem.instance, st.session_state
top = st.container()

# The table starts from `listed`; `current` has its edits, and is what clicks and grids add to.
key = f"sites_{hash(instance.sites)}"
today = [(instance.depot.x, instance.depot.y, 0.0)]
listed, version = state.setdefault(
    key, (today + [(*one, 0.0) for one in grid_sites(instance, 2)], 0)
)
if f"{key}_{version}" not in state:
    listed = state.get(f"{key}_current", listed)
    state[key] = (listed, version)


def replace_sites(sites: list[tuple[float, float, float]]) -> None:
    state[f"{key}_current"] = list(dict.fromkeys(sites))
    state[key] = (sites, version + 1)


def add_clicked() -> None:
    points = state[f"site_map_{version}"].selection.points
    replace_sites([*state[f"{key}_current"], *((one["x"], one["y"], 0.0) for one in points)])


with st.expander("Candidate sites", expanded="site" not in workspace.studies):
    left, right = st.columns([3, 2])
    with right:
        place = ["Longitude", "Latitude"] if instance.units.degrees else ["x", "y"]
        table = st.data_editor(
            pd.DataFrame(listed, columns=[*place, "Rent"], dtype=float),
            key=f"{key}_{version}",
            num_rows="dynamic",
            hide_index=True,
            height=260,
            column_config={
                "Rent": st.column_config.NumberColumn(
                    help="A day's, added to the plan's cost.", min_value=0
                )
            },
        )
        sites = state[f"{key}_current"] = [
            *table.dropna(subset=place).fillna(0).itertuples(index=False, name=None)
        ]
        with st.container(horizontal=True, vertical_alignment="bottom"):
            across = st.number_input("Grid, sites across", 2, 15, 3, width=130)
            grid = [(*one, 0.0) for one in grid_sites(instance, across)]
            st.button("Lay a grid", on_click=replace_sites, args=(today + grid,))
            st.button("Clear", on_click=replace_sites, args=(today,))
    with left:
        st.caption(
            "Click the map to add a site, or type one in the table. The first is today's depot."
        )
        st.plotly_chart(
            site_picker(instance, sites),
            key=f"site_map_{version}",
            on_select=add_clicked,
            selection_mode="points",
            alt="A map to click candidate sites on",
            config={"displaylogo": False},
        )

findings = study_frame(workspace, "site", top, problem, lambda: site(instance, sites, **common))
if findings.results:
    left, right = st.columns(2)
    with left:
        heat = with_customers(
            findings.study.baseline.instance, [site_heat(findings, shown_order(findings))], 520
        )
        clicked_scenario(heat, "site_heat", "The candidates, coloured by total cost")
    with right:
        opened_plan(findings)
show_tables(findings)
