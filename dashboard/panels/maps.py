"""Maps as pages show them: on streets where the instance is geographic and the user wants it."""

import streamlit as st

from dashboard.charts.day import animated_day
from dashboard.charts.route_map import customer_map, route_map
from dashboard.charts.street_map import street_customers, street_routes
from dashboard.panels.display import show_chart
from solver import Instance, Plan
from solver.model.problem import Problem


def background_control(instance: Instance) -> None:
    if instance.units.degrees:
        st.sidebar.radio(
            "Map background",
            ["Streets", "Plain"],
            key="map",
            horizontal=True,
            help="Streets fetches map tiles from OpenStreetMap. Plain works offline.",
            bind="query-params",
            persist_state="session",
        )


def on_streets(instance: Instance) -> bool:
    return instance.units.degrees and st.session_state.get("map", "Streets") == "Streets"


def map_key(instance: Instance) -> None:
    """One key for several maps that have no legend."""
    st.caption(
        "Yellow is the depot. A stop with a white centre is early, and with a black one, late."
        if on_streets(instance)
        else "The star is the depot. A square is an early stop, and a cross is a late one."
    )


def show_customers(instance: Instance, key: str, height: int = 520) -> None:
    draw = street_customers if on_streets(instance) else customer_map
    show_chart(draw(instance, height), f"{key}_{on_streets(instance)}", "Map of the customers")


def show_routes(
    problem: Problem,
    plan: Plan,
    key: str,
    height: int = 470,
    only: int | None = None,
    legend: bool = True,
) -> None:
    streets = on_streets(problem.instance)
    draw = street_routes if streets else route_map
    show_chart(draw(problem, plan, only, height, legend), f"{key}_{streets}", "Map of the routes")


def show_day(problem: Problem, plan: Plan) -> None:
    show_chart(animated_day(problem, plan), "day", "The vehicles through the day")


def play_button(problem: Problem, plan: Plan, key: str) -> None:
    if st.button("Play the day", key=f"play_{key}", icon=":material/animation:", type="tertiary"):
        st.dialog("Play the day", width="large")(show_day)(problem, plan)
