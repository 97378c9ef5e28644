"""`best` beside OR-Tools and PyVRP, with every plan priced by our model."""

import argparse
import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import fmean

import numpy as np

from benchmarks.common import add_instance_options, print_table, problems_from
from solver import InputError, solve
from solver.model.plan import price_plan
from solver.model.problem import Problem

# The seconds at which each better plan was found, and its cost.
Curve = list[tuple[float, float]]


def run_peer(python: str, peer: str, problem: Problem, seconds: float, seed: int) -> Curve:
    def tenths(minutes: object) -> object:
        return np.floor(np.multiply(minutes, 10) + 1e-6).astype(int).tolist()  # type: ignore[call-overload]

    prices = problem.prices
    given = {
        name: tenths(problem.column(name)) for name in ("opens", "closes", "service", "demand")
    }
    given |= {
        "time": tenths(problem.instance.travel_time),
        "latest": tenths(problem.latest),
        "capacity": tenths(problem.instance.capacity),
        "vehicles": problem.fleet_limit,
        "voc": prices.voc,
        "fixed_cost": prices.fixed_cost,
        "early": prices.early_rate,
        "late": prices.late_rate,
        "seconds": seconds,
        "seed": seed,
    }
    command = [python, str(Path(__file__).with_name("peer_solvers.py")), peer]
    curve = []
    for found_at, routes in json.loads(
        subprocess.check_output(command, input=json.dumps(given), text=True)
    ):
        with suppress(InputError):
            curve.append((found_at, price_plan(problem, routes).cost.total))
    return curve


def run_peers(
    python: str, runs: list[tuple[str, int]], problem: Problem, seconds: float
) -> list[Curve]:
    """Two at a time, one core each."""
    with ThreadPoolExecutor(2) as threads:
        return list(
            threads.map(lambda run: run_peer(python, run[0], problem, seconds, run[1]), runs)
        )


def run_ours(problem: Problem, seconds: float, workers: int, seed: int) -> Curve:
    options = {"time_limit": seconds, "workers": workers, "seed": seed}
    result = solve(problem.instance, problem.prices, hard_windows=problem.hard_windows, **options)  # type: ignore[arg-type]
    return [(line.seconds, line.best_cost) for line in result.history if line.best_cost]


def cost_by(curve: Curve, seconds: float = math.inf) -> float:
    return min((cost for found_at, cost in curve if found_at <= seconds), default=math.inf)


def measure(problem: Problem, options: argparse.Namespace) -> dict[str, list[Curve]]:
    seeds, python = range(options.seeds), options.peer_python
    curves = {
        "best, 1 s, 1 core": [run_ours(problem, 1, 1, seed) for seed in seeds],
        "best, 10 s, 2 cores": [run_ours(problem, 10, 2, seed) for seed in seeds],
        "PyVRP (hard windows), 10 s, 1 core": run_peers(
            python, [("pyvrp", 0), ("pyvrp", 1)], problem, 10
        ),
    }
    if not problem.hard_windows:
        both = run_peers(
            python, [("priced", 0), ("unpriced", 0)], problem, options.or_tools_seconds
        )
        curves[f"OR-Tools, {options.or_tools_seconds:g} s, 2 × 1 core"] = [both[0] + both[1]]
    return curves


def plot(measured: list[dict[str, list[Curve]]], references: list[float], file: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.subplots()
    for name, line in zip(measured[0], ("--", "-", ":", "-."), strict=False):
        times = np.geomspace(0.05, float(name.split(", ")[1].removesuffix(" s")), 80)
        runs = [
            (c, cost) for one, cost in zip(measured, references, strict=True) for c in one[name]
        ]
        gaps = [
            fmean(100 * (cost_by(c, 1.02 * time) / cost - 1) for c, cost in runs) for time in times
        ]
        axes.step(times, gaps, line, where="post", label=name)
    axes.set(
        xscale="log", xlabel="Seconds", ylabel="Mean cost above the reference (%)", ylim=(-1, 30)
    )
    axes.legend()
    axes.grid(alpha=0.3)
    figure.savefig(file, dpi=110, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_instance_options(parser)
    parser.add_argument("--or-tools-seconds", type=float, default=60)
    parser.add_argument("--peer-python", default=sys.executable, help="one that has the peers")
    parser.add_argument("--plot", type=Path, help="a PNG of cost against time")
    options = parser.parse_args()
    cases = problems_from(options)
    measured = [measure(case.problem, options) for case in cases]
    references = [
        case.best_known or min(cost_by(curve) for curves in one.values() for curve in curves)
        for case, one in zip(cases, measured, strict=True)
    ]
    rows, all_gaps = [], []
    for case, one, reference in zip(cases, measured, references, strict=True):
        means = [fmean(map(cost_by, curves)) for curves in one.values()]
        all_gaps.append([mean / reference - 1 for mean in means])
        cells = [f"{mean:,.1f} ({mean / reference - 1:+.2%})" for mean in means]
        rows.append([case.name, f"{reference:,.1f}", *cells])
    rows.append(["**mean**", "", *(f"{gap:+.2%}" for gap in np.mean(all_gaps, axis=0))])
    print_table(["instance", "reference", *measured[0]], rows)
    for case, one, reference in zip(cases, measured, references, strict=True):
        gaps = [f"{cost_by(curve) / reference - 1:+.3%}" for curve in one["best, 10 s, 2 cores"]]
        print(f"{case.name}, each 10 s run: {' '.join(gaps)}")
    if options.plot:
        plot(measured, references, options.plot)


if __name__ == "__main__":
    main()
