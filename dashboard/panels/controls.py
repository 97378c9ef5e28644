"""The sidebar: what to solve, at which prices, and how. A widget's key is its name in a link."""

from dataclasses import replace
from functools import cache
from pathlib import PurePath
from typing import Any

import streamlit as st

from dashboard.panels.display import plain, show_error
from dashboard.workspace import Workspace
from solver import InputError, Instance, Prices, read_instance
from solver.files.reading import parse_instance, sample_paths
from solver.methods.registry import METHODS
from solver.model.problem import Problem

LINKED: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}
_UPLOAD = "Your upload"
_PRICES = {
    "voc": ("VOC a minute", 1.0, "Vehicle operating cost: the price of a minute of driving."),
    "fixed_cost": ("Fixed cost", 500.0, "Paid once for each vehicle used."),
    "early_multiplier": ("Early multiplier", 0.5, "A minute of waiting costs this times the VOC."),
    "late_multiplier": ("Late multiplier", 1.0, "A minute late costs this times the VOC."),
}

_sample = cache(read_instance)


def problem_controls(workspace: Workspace) -> Problem:
    """Ends the page with a message if the controls describe no problem."""
    try:
        with st.sidebar:
            instance, limits = _instance_controls(workspace)
            prices = _price_controls()
            windows = st.radio(
                "Time windows",
                ["Soft", "Hard"],
                key="windows",
                horizontal=True,
                help="Soft: a vehicle may be late, at a price. Hard: it may not. "
                "Waiting is priced in both.",
                **LINKED,
            )
        return Problem(replace(instance, **limits), Prices(**prices), windows == "Hard")
    except InputError as error:
        show_error(error)
        st.stop()


def _instance_controls(workspace: Workspace) -> tuple[Instance, dict[str, Any]]:
    """The chosen customers, and the limits that overrule the file's."""
    left, right = st.columns(2)
    names = [*sample_paths(), *([_UPLOAD] if workspace.upload else [])]
    name = left.selectbox(
        "Instance",
        names,
        key="instance",
        help="Solomon's (1987) benchmarks. All of R101's windows are tight, "
        "75% of R102's and 50% of R103's.",
        **LINKED,
    )
    whole = workspace.upload if name == _UPLOAD and workspace.upload else _sample(name)
    size = len(whole.customers)
    count = right.number_input(
        "Customers",
        1,
        size,
        size if name == _UPLOAD else 50,
        key=f"first_of_{size}" if name == _UPLOAD else "customers",
        help=f"Keep the first so many of the {size}.",
        **LINKED,
    )
    left, right = st.columns(2)
    capacity = left.number_input(
        "Capacity",
        min_value=0.0,
        value=None,
        step=10.0,
        format="%g",
        placeholder=f"{whole.capacity:g}",
        key="capacity",
        help="What one vehicle can carry. Left empty, it is the instance's own.",
        **LINKED,
    )
    vehicles = right.number_input(
        "Fleet limit",
        min_value=1,
        value=None,
        placeholder=str(whole.vehicles or "none"),
        key="vehicles",
        help="The most vehicles a plan may use. Left empty, it is the instance's own.",
        **LINKED,
    )
    with st.expander("Upload a Solomon file", icon=":material/upload:"):
        st.file_uploader(
            "Solomon file",
            key="file",
            on_change=_take_upload,
            args=(workspace,),
            label_visibility="collapsed",
        )
    if problem := st.session_state.get("upload_error"):
        show_error(problem)
    limits = {"capacity": capacity, "vehicles": vehicles}
    return whole.first(count), {key: value for key, value in limits.items() if value is not None}


def _take_upload(workspace: Workspace) -> None:
    state = st.session_state
    state["upload_error"] = None
    if (file := state["file"]) is None:
        return
    try:
        workspace.upload = parse_instance(
            file.getvalue(), PurePath(file.name).stem, capacity=state.get("capacity")
        )
        state["instance"] = _UPLOAD
    except InputError as error:
        state["upload_error"] = f"{file.name} was not loaded.\n{error}"


def _price_controls() -> dict[str, Any]:
    paper = Prices()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**Prices** ({plain(paper.currency)})", width="stretch")
        st.button(
            "Reset to the paper's",
            type="tertiary",
            icon=":material/undo:",
            on_click=lambda: st.session_state.update({key: getattr(paper, key) for key in _PRICES}),
        )
    cells = [*st.columns(2, vertical_alignment="bottom"), *st.columns(2)]
    return {
        key: cell.number_input(
            label, 0.0, None, getattr(paper, key), step, "%g", key=key, help=about, **LINKED
        )
        for cell, (key, (label, step, about)) in zip(cells, _PRICES.items(), strict=True)
    }


def run_controls() -> tuple[int, float | None]:
    """The seed and the time limit."""
    left, right = st.sidebar.columns(2)
    seed = left.number_input(
        "Seed", 0, 2**31, 0, key="seed", help="The same seed gives the same search.", **LINKED
    )
    time_limit = right.number_input(
        "Time limit (s)",
        0.1,
        3600.0,
        None,
        5.0,
        "%g",
        placeholder="none",
        key="time_limit",
        help="For each run. Left empty, the method runs to its own end.",
        **LINKED,
    )
    return seed, time_limit


def method_control() -> str:
    method: str = st.sidebar.selectbox(
        "Method",
        list(METHODS),
        list(METHODS).index("hih"),
        format_func=lambda name: METHODS[name].label,
        key="method",
        help="\n\n".join(f"**{one.label}**: {one.summary}" for one in METHODS.values()),
        **LINKED,
    )
    return method


def settings_controls(method: str) -> tuple[tuple[str, object], ...]:
    values: dict[str, object] = {}
    described = METHODS[method].settings.describe()
    if described:
        with st.sidebar.expander(f"{METHODS[method].label} settings", icon=":material/tune:"):
            for one in described:
                shared = {"key": f"{method}_{one.name}", "help": one.help, **LINKED}
                if isinstance(one.default, bool):
                    values[one.name] = st.checkbox(one.label, one.default, **shared)
                else:
                    kind = type(one.default)
                    limits = kind(one.least), kind(one.most)
                    values[one.name] = st.number_input(one.label, *limits, one.default, **shared)
    return tuple(values.items())
