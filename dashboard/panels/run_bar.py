"""The title row of a page that runs something, with its Run and Stop buttons."""

from collections.abc import Callable

import streamlit as st

from dashboard.jobs import Job
from dashboard.panels.display import show_error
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
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(title, anchor=False, width="stretch")
        buttons = st.container(horizontal=True, width="content", wrap=False)
        pressed = buttons.button(
            "Run",
            type="primary",
            icon=":material/play_arrow:",
            disabled=running or obstacle is not None or not methods,
            width=110,
        )
        buttons.button(
            "Stop", icon=":material/stop:", disabled=not running, on_click=stop_jobs, args=(jobs,)
        )
    # Not a callback: that would see the controls as they were before an edit made with the click.
    if pressed and methods and obstacle is None and not running:
        start()
        st.rerun()
    if obstacle is not None:
        show_error(obstacle)


def stale_notice() -> None:
    st.warning(
        "The controls have changed since these results were made. Press Run to update them.",
        icon=":material/history:",
    )
