"""`vrpstw solve`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from solver.cli.terminal import console, print_summary, progress_bar, stop_on_interrupt
from solver.files.reading import read_instance
from solver.files.writing import result_json, write_file
from solver.methods.registry import DEFAULT_METHOD, METHODS, find_method
from solver.methods.solving import solve
from solver.methods.warm_up import is_compiled
from solver.model.errors import InputError
from solver.model.prices import Prices
from solver.model.problem import Problem
from solver.model.result import Update
from solver.programs import compact


def solve_command(
    instance: Annotated[str, Argument(help="A file, or a sample's name such as R101.")],
    method: Annotated[str, Option(help=f"One of {', '.join(METHODS)}.")] = DEFAULT_METHOD,
    customers: Annotated[int | None, Option(help="Keep only the first so many.")] = None,
    capacity: Annotated[float | None, Option(help="Overrules the file's capacity.")] = None,
    vehicles: Annotated[int | None, Option(help="Overrules the file's fleet limit.")] = None,
    voc: Annotated[float, Option(help="Vehicle operating cost, a minute driven.")] = Prices.voc,
    fixed_cost: Annotated[float, Option(help="Cost of each vehicle used.")] = Prices.fixed_cost,
    early_multiplier: Annotated[
        float, Option(help="A minute of waiting costs this times VOC.")
    ] = Prices.early_multiplier,
    late_multiplier: Annotated[
        float, Option(help="A minute late costs this times VOC.")
    ] = Prices.late_multiplier,
    hard_windows: Annotated[bool, Option("--hard-windows", help="Allow no lateness.")] = False,
    seed: Annotated[int, Option(help="The same seed gives the same search.")] = 0,
    time_limit: Annotated[float | None, Option(help="Seconds of solving, at most.")] = None,
    iterations: Annotated[
        int | None, Option(help="Work to do. With the seed, it decides the plan.")
    ] = None,
    workers: Annotated[int | None, Option(help="Cores to use; all if not given.")] = None,
    prove: Annotated[bool, Option("--prove", help="Also find a lower bound.")] = False,
    lp_file: Annotated[
        Path | None, Option(help="Also write the compact MIP here, in LP format.")
    ] = None,
    setting: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="A setting of the method. Repeatable.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Plan routes for one instance. Ctrl-C stops early and keeps the best plan."""
    prices = Prices(
        voc=voc,
        fixed_cost=fixed_cost,
        early_multiplier=early_multiplier,
        late_multiplier=late_multiplier,
    )
    label = find_method(method).label
    loaded = read_instance(instance, customers=customers, capacity=capacity, vehicles=vehicles)
    for note in loaded.notes:
        console(stderr=True).print(f"Note: {note}")
    if lp_file:
        write_file(lp_file, compact.lp_file(Problem(loaded, prices, hard_windows)).encode())
    with progress_bar(label) as show, stop_on_interrupt() as interrupted:

        def on_update(update: Update) -> None:
            best = update.progress.best_cost
            show(update.share_done, "no plan yet" if best is None else f"best {best:,.1f}")

        show(0, "starting" if is_compiled(method) else "compiling (first run only)")
        result = solve(
            loaded,
            prices,
            method=method,
            hard_windows=hard_windows,
            seed=seed,
            time_limit=time_limit,
            iterations=iterations,
            workers=workers,
            prove=prove,
            settings=dict(map(_parse_setting, setting or [])),
            progress=on_update,
            stop=interrupted,
        )
    if as_json:
        print(json.dumps(result_json(result), allow_nan=False))
    else:
        print_summary(result)


def _parse_setting(text: str) -> tuple[str, object]:
    name, _, value = text.partition("=")
    try:
        return name.strip().replace("-", "_"), json.loads(value.lower())
    except ValueError:
        raise InputError(
            f"--setting takes NAME=VALUE with a number, true or false, not {text!r}."
        ) from None
