"""Solomon's (1987) text format: a name, a vehicle block, then seven numbers for each site."""

import re
from dataclasses import dataclass, field

import numpy as np

from solver.model.errors import InputError, refuse
from solver.model.instance import Instance, Site
from solver.model.travel import Planar

MOST_CUSTOMERS = 5000
_COLUMNS = ("id", "x", "y", "demand", "ready time", "due date", "service time")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


@dataclass
class _Contents:
    title: str | None = None
    vehicles: int | None = None
    capacity: float | None = None
    sites: list[Site] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def parse_solomon(text: str, name: str, capacity: float | None = None) -> Instance:
    """`name` serves if the file has no title. `capacity` overrules the file's."""
    contents = _scan(text)
    if not contents.sites:
        raise InputError(
            "No customer rows were found. A Solomon file has one row for each site, depot first, "
            f"with seven numbers: {', '.join(_COLUMNS)}."
        )
    depot, *customers = contents.sites
    capacity = contents.capacity if capacity is None else capacity
    if depot.demand:
        contents.faults.append(
            f"The first row (id {depot.id}) must be the depot, but has demand {depot.demand:g}."
        )
    if capacity is None:
        raise InputError(
            *contents.faults,
            "The file gives no vehicle capacity. Add its VEHICLE block, or give --capacity.",
        )
    refuse(contents.faults)
    travel = Planar.usual_for(np.array([(site.x, site.y) for site in contents.sites]))
    notes = [
        f"The first row (id {depot.id}) is the depot.",
        "Travel time is the straight-line distance, "
        + ("truncated to one decimal." if travel.truncate else "not rounded."),
    ]
    return Instance(
        contents.title or name,
        depot,
        tuple(customers),
        capacity,
        vehicles=contents.vehicles,
        travel=travel,
        notes=tuple(notes),
    )


def _scan(text: str) -> _Contents:
    contents = _Contents()
    for line_number, line in enumerate(text.splitlines(), start=1):
        words = line.replace("\x1a", " ").split()
        numbers = [float(word) for word in words if _NUMBER.fullmatch(word)]
        if not words:
            continue
        if contents.sites or len(numbers) >= len(_COLUMNS) - 2:
            _read_site(contents, line_number, words)
        elif len(numbers) == len(words) == 2 and contents.capacity is None:
            if not numbers[0].is_integer():
                contents.faults.append(f"Line {line_number}: {words[0]} is no number of vehicles.")
                numbers[0] = 1
            contents.vehicles, contents.capacity = int(numbers[0]), numbers[1]
        elif len(numbers) > 1 and len(numbers) == len(words):
            _read_site(contents, line_number, words)
        elif contents.title is None and contents.capacity is None and not _is_heading(words[0]):
            contents.title = " ".join(words)[:80]
        if len(contents.sites) + len(contents.faults) > MOST_CUSTOMERS + 1:
            raise InputError(
                f"The file has more rows than the limit of {MOST_CUSTOMERS:,} customers."
            )
    return contents


def _is_heading(word: str) -> bool:
    return word.upper().startswith(("VEHICLE", "NUMBER", "CUST"))


def _read_site(contents: _Contents, line_number: int, words: list[str]) -> None:
    if len(words) != len(_COLUMNS):
        contents.faults.append(
            f"Line {line_number} has {len(words)} values instead of seven: {', '.join(_COLUMNS)}."
        )
        return
    if wrong := [
        f"Line {line_number}, {column}: {word[:20]!r} is not a number."
        for column, word in zip(_COLUMNS, words, strict=True)
        if not _NUMBER.fullmatch(word)
    ]:
        contents.faults += wrong
        return
    number, x, y, demand, opens, closes, service = map(float, words)
    site_id = int(number) if number.is_integer() else words[0]
    contents.sites.append(
        Site(site_id, x, y, demand=demand, opens=opens, closes=closes, service=service)
    )
