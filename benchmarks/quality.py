"""`best`, with or without a proof, beside the best known costs."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from benchmarks.common import (
    add_instance_options,
    check_outside,
    peak_megabytes,
    print_table,
    problems_from,
)
from solver import solve


def rows(options: argparse.Namespace) -> Iterator[list[object]]:
    all_gaps = []
    for case in problems_from(options):
        problem, results = case.problem, []
        for seed in range(options.seeds):
            result = solve(
                problem.instance,
                problem.prices,
                hard_windows=problem.hard_windows,
                seed=seed,
                time_limit=options.seconds,
                workers=options.workers,
                prove=options.prove,
            )
            check_outside(options.checker, case.file, result)
            results.append(result)
        best = min((result.plan for result in results), key=lambda plan: plan.cost.total)
        reference = case.best_known or best.cost.total
        gaps = [result.plan.cost.total / reference - 1 for result in results]
        all_gaps += gaps
        first = max(next(x.seconds for x in r.history if x.best_cost is not None) for r in results)
        row: list[object] = [
            case.name,
            f"{reference:,.1f}",
            f"{best.cost.total:,.3f}",
            best.vehicles,
        ]
        row += [f"{fmean(gaps):+.2%}", f"{max(gaps):+.2%}", f"{first:.2f}"]
        row += [f"{max(result.seconds for result in results):.2f}", f"{peak_megabytes():.0f}"]
        if options.prove:
            row.append(f"{max(result.lower_bound or 0 for result in results):,.1f}")
            row.append(", ".join("none" if r.gap is None else f"{r.gap:.2%}" for r in results))
        yield row
    yield ["**all**", "", "", "", f"{fmean(all_gaps):+.2%}", f"{max(all_gaps):+.2%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_instance_options(parser)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--prove", action="store_true")
    parser.add_argument("--checker", type=Path, help="a program to check every plan with")
    options = parser.parse_args()
    headings = ["instance", "reference", "best", "vehicles", "mean gap", "worst gap"]
    headings += ["first plan (s)", "longest (s)", "MB", *["bound", "proven gaps"] * options.prove]
    print_table(headings, rows(options))


if __name__ == "__main__":
    main()
