"""What the benchmarks share."""

import json
import resource
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from solver import Result
from solver.files.writing import result_json


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, a row at a time."""
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024 ** (
        2 if sys.platform == "darwin" else 1
    )


def check_outside(checker: Path | None, instance_file: Path, result: Result) -> None:
    """Have an independent program check a plan. It takes `vrpstw solve`'s flags and JSON."""
    if checker is None:
        return
    problem = result.problem
    flags = [f"--customers={problem.customer_count}", *["--hard-windows"] * problem.hard_windows]
    for price in ("voc", "fixed_cost", "early_multiplier", "late_multiplier"):
        flags.append(f"--{price.replace('_', '-')}={getattr(problem.prices, price)}")
    verdict = subprocess.run(
        [sys.executable, checker, instance_file, "-", *flags],
        input=json.dumps(result_json(result)),
        capture_output=True,
        text=True,
    )
    if verdict.returncode:
        sys.exit(f"{result.method} on {instance_file} {flags}: {verdict.stdout}{verdict.stderr}")
