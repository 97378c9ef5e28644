"""Reading time by rows, beside pandas merely loading the same CSV; and refusals past a limit."""

import io
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import pandas as pd

from benchmarks.common import print_table
from solver import InputError
from solver.files.exports.instances import INSTANCE_EXPORTS
from solver.files.generator import random_instance
from solver.files.reading import parse_instance


def seconds(work: Callable[[], object]) -> str:
    """The best of three."""
    times = []
    for _ in range(3):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return f"{min(times):.3f}"


def by_rows() -> Iterator[list[object]]:
    for rows in (500, 1000, 2000, 5000):
        files = {kind: one.write(random_instance(rows)) for kind, one in INSTANCE_EXPORTS.items()}
        shops = (f"{i};35,0{i};135,7{i};{min(i, 9)};9:30-11:00" for i in range(rows + 1))
        clock = "\n".join(["id;Breite;Länge;Menge;Zeitfenster", *shops]).encode("cp1252")
        reads = [
            partial(parse_instance, data, "file", capacity=200)
            for data in (files["csv"], clock, files["xlsx"])
        ]
        baseline = seconds(lambda: pd.read_csv(io.BytesIO(files["csv"])))  # noqa: B023
        yield [rows, *map(seconds, reads), baseline]


def refusals() -> Iterator[list[object]]:
    def refuse(data: bytes) -> None:
        with suppress(InputError):
            parse_instance(data, "file")
            raise SystemExit("The file was not refused.")

    stop = b'{"x": 1, "y": 2, "demand": 3, "name": "' + b"a" * 130 + b'"},'
    files = {
        "CSV of 1,000,000 rows": b"x,y,demand,name\n"
        + (b"1,2,3," + "é".encode("cp1252") * 40 + b"\n") * 10**6,
        "JSON of 290,000 stops": b"[" + stop * 290_000 + b"{}]",
        "XML of 2,000,000 nodes": b"<instance>" + b'<node id="1"/>' * 2 * 10**6,
        "VRPLIB of 2,000,000 nodes": b"NAME: a\nNODE_COORD_SECTION\n"
        + b"1 22.222 33.333\n" * 2 * 10**6,
    }
    for name, data in files.items():
        yield [name, f"{len(data) / 2**20:.0f}", seconds(partial(refuse, data))]


if __name__ == "__main__":
    print_table(
        ["rows", "CSV (s)", "CSV with clock times (s)", "xlsx (s)", "pandas (s)"], by_rows()
    )
    print_table(["refused", "MB", "s"], refusals())
