"""What the commands draw in a terminal."""

import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column, Table

from solver.files.exports.plain import json_text
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result


def console(*, stderr: bool = False) -> Console:
    # Names come from users' files, so nothing is read as markup.
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def print_json(document: object) -> None:
    print(json_text(document, allow_nan=False))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, str], None]]:
    """Yields a function that takes the share done and a status. Drawn on standard error."""
    errors = console(stderr=True)
    status = TextColumn("{task.fields[status]}", markup=False)
    columns = TextColumn(label, markup=False), BarColumn(), TimeElapsedColumn(), status
    with Progress(*columns, console=errors, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1, status="")
        yield lambda share, status: bar.update(task, completed=share, status=status)


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C asks for the best plan so far; the second ends the program."""
    pressed = threading.Event()

    def on_interrupt(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)


def figures_table(*headings: str, text_last: bool = False) -> Table:
    columns = [Column(heading, justify="right", no_wrap=True) for heading in headings]
    if text_last:
        columns[-1] = Column(headings[-1], overflow="fold")
    return Table(*columns, box=None, pad_edge=False)


def print_summary(result: Result) -> None:
    problem, out = result.problem, console()
    ending = {"finished": "", "time limit": " (time limit)", "stopped": " (stopped)"}[result.ending]
    out.print(
        f"{problem.instance.name}, {problem.customer_count} customers, "
        f"{'hard' if problem.hard_windows else 'soft'} windows: "
        f"{result.method}, seed {result.seed}, {result.seconds:.1f} s{ending}\n"
    )
    print_plan(problem, result.plan)
    if result.verdict:
        out.print(f"Lower bound {result.lower_bound:,.1f}: the plan is {result.verdict}.")
    if result.proof_note:
        out.print(result.proof_note)


def print_plan(problem: Problem, plan: Plan) -> None:
    out = console()
    routes = figures_table(
        "Route", "Load", "Lateness (min)", "Waiting (min)", "Cost", "Customers", text_last=True
    )
    for number, route in enumerate(plan.routes, start=1):
        routes.add_row(
            str(number),
            f"{route.load:g}",
            f"{sum(stop.lateness for stop in route.stops):.1f}",
            f"{sum(stop.wait for stop in route.stops):.1f}",
            f"{route.cost.total:,.1f}",
            " ".join(str(stop.customer.id) for stop in route.stops),
        )
    out.print(routes, "")
    for name, value in {**plan.cost.parts, "total": plan.cost.total}.items():
        out.print(f"{name.capitalize():<10}{value:>14,.1f} {problem.prices.currency}")
    out.print(f"\nVehicles: {plan.vehicles}. Customers served on time: {plan.on_time_share:.0%}.")
