"""`vrpstw solve`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from solver.cli.options import AsJson, InstanceArgument, Outputs, PriceOptions, SearchOptions
from solver.cli.terminal import (
    print_json,
    print_notes,
    print_summary,
    progress_bar,
    stop_on_interrupt,
)
from solver.files.exports.catalogue import PLAN_EXPORTS, export_for, write_file
from solver.files.exports.plain import result_json
from solver.files.reading import read_path
from solver.files.tables.options import ReadOptions
from solver.methods.registry import find_method
from solver.methods.solving import solve
from solver.methods.warm_up import still_to_compile
from solver.model.problem import Problem
from solver.model.result import Update
from solver.programs import compact


def load_problem(source: str, reading: ReadOptions, pricing: PriceOptions) -> Problem:
    problem = Problem(read_path(source, reading), pricing.prices, pricing.hard_windows)
    print_notes(problem.instance.notes)
    return problem


def solve_command(
    instance: InstanceArgument,
    search: SearchOptions,
    pricing: PriceOptions,
    reading: ReadOptions,
    as_json: AsJson = False,
    outputs: Outputs = None,
    lp_file: Annotated[Path | None, Option(help="Also write the compact MIP here.")] = None,
) -> None:
    """Plan routes for one instance. Ctrl-C stops early and keeps the best plan."""
    label = find_method(search.method).label
    exports = {path: export_for(path, PLAN_EXPORTS) for path in outputs or []}
    problem = load_problem(instance, reading, pricing)
    if lp_file:
        write_file(lp_file, compact.lp_file(problem).encode())
    with progress_bar(label) as show, stop_on_interrupt() as interrupted:

        def on_update(update: Update) -> None:
            best, bound = update.progress.best_cost, update.progress.lower_bound
            status = "no plan yet" if best is None else f"best {best:,.1f}"
            show(update.share_done, f"{status}, bound {bound:,.1f}" if bound else status)

        ready = not still_to_compile(search.method, search.prove)
        show(0, "starting" if ready else "compiling (first run only)")
        result = solve(
            problem.instance,
            problem.prices,
            method=search.method,
            hard_windows=problem.hard_windows,
            seed=search.seed,
            time_limit=search.time_limit,
            iterations=search.iterations,
            workers=search.workers,
            prove=search.prove,
            settings=search.settings,
            progress=on_update,
            stop=interrupted,
        )
    if as_json:
        print_json(result_json(result))
    else:
        print_summary(result)
    for path, export in exports.items():
        write_file(path, export.write(result))
