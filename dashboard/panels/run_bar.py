"""The title row of a page that runs something, with its Run and Stop buttons."""

from collections.abc import Callable

import streamlit as st

from dashboard.jobs import Job
from dashboard.panels.display import show_error, start_and_redraw
from dashboard.panels.progress import stop_jobs
from dashboard.tasks import Solve
from solver import ImpossibleError, InputError
from solver.methods.registry import METHODS
from solver.model.obstacles import check_possible
from solver.model.problem import Problem


def run_bar(
    title: str,
    problem: Problem,
    jobs: list[Job[Solve]],
    start: Callable[[], None],
    methods: list[str],
) -> None:
    """`start` is called when Run is pressed. Run is disabled if the methods cannot work."""
    try:
        for method in methods:
            METHODS[method].check(problem)
        check_possible(problem)
        obstacle = None
    except ImpossibleError as error:
        obstacle = f"No plan can exist with these controls.\n{error}"
    except InputError as error:
        obstacle = str(error)
    running = any(job.active for job in jobs)
    if run_buttons(title, obstacle is None and bool(methods), running, lambda: stop_jobs(jobs)):
        start_and_redraw(start)
    if obstacle is not None:
        show_error(obstacle)


def run_buttons(title: str, ready: bool, running: bool, stop: Callable[[], None] | None) -> bool:
    """Returns whether Run was pressed. A callback would miss an edit made with the same click."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(title, anchor=False, width="stretch")
        buttons = st.container(horizontal=True, width="content", wrap=False)
        disabled = running or not ready
        pressed = buttons.button(
            "Run", type="primary", icon=":material/play_arrow:", disabled=disabled, width=110
        )
        buttons.button("Stop", icon=":material/stop:", disabled=not running, on_click=stop)
    return pressed and not disabled


def stale_notice() -> None:
    st.warning(
        "The controls have changed since these results were made. Press Run to update them.",
        icon=":material/history:",
    )
