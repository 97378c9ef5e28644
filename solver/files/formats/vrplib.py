"""VRPLIB: specifications as KEY : value, then sections."""

import math
import re

import numpy as np

from solver.files.tables.cells import readings
from solver.files.tables.table import FORMATS, Cell, Matrix, Row, StopTable, check_size
from solver.model.errors import InputError
from solver.model.instance import MOST_CUSTOMERS
from solver.model.travel import Floats, Planar, Rounding

_SECTION = re.compile(r"_SECTION\b[ \t:]*", re.IGNORECASE)
_COLUMNS = {
    "NODE_COORD": ("x", "y"),
    "DISPLAY_DATA": ("x", "y"),
    "DEMAND": ("demand",),
    "TIME_WINDOW": ("opens", "closes"),
    "SERVICE_TIME": ("service",),
}
_ROUNDINGS: dict[str, Rounding] = {
    "FLOOR_2D": "down",
    "CEIL_2D": "up",
    "EXACT_2D": "none",
    "EUC_2D": "nearest",
}
_MATRIX = "EDGE_WEIGHT_SECTION"


def is_vrplib(text: str) -> bool:
    """Also true of look-alikes with no sections, so that they are told what they are not."""
    head = text[:4000]
    keys = re.findall(
        r"^\s*(NAME|TYPE|DIMENSION|EDGE_WEIGHT_TYPE)\s*:", head, re.MULTILINE | re.IGNORECASE
    )
    return len(keys) >= 2 or bool(re.search(r"^\s*[A-Z_]+_SECTION", head, re.MULTILINE))


def read_vrplib(text: str, name: str) -> StopTable:
    specifications, sections = _split(text)
    if not sections.keys() & {"NODE_COORD", "EDGE_WEIGHT"}:
        raise InputError(
            "This looks like VRPLIB but is not: it has no NODE_COORD_SECTION or "
            f"EDGE_WEIGHT_SECTION. {FORMATS}"
        )
    dimension = _number(specifications, "DIMENSION")
    check_size(int(dimension or 0), MOST_CUSTOMERS + 1)
    table = _stops(specifications.get("NAME") or name, sections, specifications)
    if dimension not in (None, len(table.rows)):
        raise InputError(
            f"DIMENSION is {dimension:g}, but the sections have {len(table.rows)} nodes."
        )
    table.capacity, vehicles = (
        _number(specifications, "CAPACITY"),
        _number(specifications, "VEHICLES"),
    )
    table.vehicles = None if vehicles is None else int(vehicles)
    kind = specifications.get("EDGE_WEIGHT_TYPE", "EUC_2D").upper()
    if "EDGE_WEIGHT" in sections:
        layout = specifications.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX").upper()
        weights = _weights(sections["EDGE_WEIGHT"][1], layout, len(table.rows))
        table.matrices[_MATRIX], table.time_matrix = Matrix(_MATRIX, weights), _MATRIX
    elif kind not in _ROUNDINGS:
        raise InputError(
            f"EDGE_WEIGHT_TYPE {kind} is not read; {', '.join(_ROUNDINGS)} and EXPLICIT are."
        )
    elif kind != "EUC_2D" or "TIME_WINDOW" not in sections:
        decimals = math.log10(max(_number(specifications, "SCALE") or 1, 1e-9))
        if not decimals.is_integer() or decimals < 0:
            raise InputError("SCALE must be 1, 10, 100 or another power of ten.")
        table.rule = Planar(_ROUNDINGS[kind], int(decimals))
    if unread := sorted(sections.keys() - {*_COLUMNS, "EDGE_WEIGHT", "DEPOT"}):
        table.notes.append(f"Sections left out, with the rules they state: {', '.join(unread)}.")
    if "DISTANCE" in specifications:
        table.notes.append("DISTANCE, a limit on a route's length, is left out.")
    return table


def _split(text: str) -> tuple[dict[str, str], dict[str, tuple[int, str]]]:
    """The specifications, and each section's first line number and text."""
    marks = [
        (text.rfind("\n", 0, m.start()) + 1, m)
        for m, _ in zip(_SECTION.finditer(text), range(50), strict=False)
    ]
    marks = [(start, m) for start, m in marks if re.fullmatch(r"\s*\w+", text[start : m.start()])]
    starts = [start for start, _ in marks] + [len(text)]
    pairs = (line.partition(":") for line in text[: starts[0]][:20_000].split("\n"))
    sections = {
        text[start : mark.start()].strip().upper(): (
            text.count("\n", 0, start) + 1,
            text[mark.end() : end].partition("EOF")[0],
        )
        for (start, mark), end in zip(marks, starts[1:], strict=True)
    }
    return {key.strip().upper(): value.strip() for key, _, value in pairs}, sections


def _number(specifications: dict[str, str], key: str) -> float | None:
    if key not in specifications:
        return None
    if not (found := readings(specifications[key])):
        raise InputError(f"{key}: {specifications[key][:30]!r} is not a number.")
    return next(iter(found.values()))


def _stops(
    name: str, sections: dict[str, tuple[int, str]], specifications: dict[str, str]
) -> StopTable:
    stops: dict[str, dict[str, Cell]] = {}
    line_of: dict[str, int] = {}
    faults = []
    present = [section for section in _COLUMNS if section in sections]
    for section in present:
        roles, (first_line, body), seen = _COLUMNS[section], sections[section], set()
        check_size(body.count("\n"), 3 * MOST_CUSTOMERS)
        for number, line in enumerate(body.split("\n"), start=first_line):
            if not (words := line.split()):
                continue
            if len(words) != len(roles) + 1 or words[0] in seen:
                faults.append(
                    f"Line {number}: {section}_SECTION needs a new id, then {' and '.join(roles)}."
                )
            seen.add(words[0])
            line_of.setdefault(words[0], number)
            stops.setdefault(words[0], {"id": words[0]}).update(zip(roles, words[1:], strict=False))
    for section in present:
        if missing := [one for one, stop in stops.items() if _COLUMNS[section][0] not in stop]:
            faults.append(f"{section}_SECTION lacks {len(missing)} nodes, from {missing[0]} on.")
    if faults:
        raise InputError(*faults)
    depots = [word for word in sections.get("DEPOT", (0, ""))[1].split() if word != "-1"]
    for one, stop in stops.items():
        stop["depot"] = "yes" if one in depots else ""
        if "SERVICE_TIME" in specifications:
            stop.setdefault("service", specifications["SERVICE_TIME"])
    headers = list(next(iter(stops.values()), {"id": ""}))
    rows = [Row(line_of[one], [stop[role] for role in headers]) for one, stop in stops.items()]
    if "DEPOT" in sections or not rows:
        return StopTable(name, headers, list(headers), rows, "The node of line")
    rows[0].cells[headers.index("depot")] = "yes"
    return StopTable(
        name,
        headers,
        list(headers),
        rows,
        "The node of line",
        notes=["With no DEPOT_SECTION, the first node is marked as the depot."],
    )


def _weights(text: str, layout: str, size: int) -> Floats:
    try:
        values = np.array(text.split(), dtype=float)
    except ValueError as error:
        raise InputError(
            f"{_MATRIX} has something that is not a number: {str(error)[-40:]}."
        ) from None
    # A triangle given by columns is the other triangle given by rows.
    lower = ("LOWER" in layout) != layout.endswith("COL")
    offset = 0 if "DIAG" in layout else 1
    if layout == "FULL_MATRIX":
        needed = size * size
    elif re.fullmatch("(LOWER|UPPER)(_DIAG)?_(ROW|COL)", layout):
        needed = size * (size + 1 - 2 * offset) // 2
    else:
        raise InputError(f"EDGE_WEIGHT_FORMAT {layout} is not read.")
    if len(values) != needed:
        raise InputError(f"{_MATRIX} has {len(values):,} numbers; {size} nodes need {needed:,}.")
    if layout == "FULL_MATRIX":
        matrix = values.reshape(size, size)
    else:
        matrix = np.zeros((size, size))
        matrix[np.tril_indices(size, -offset) if lower else np.triu_indices(size, offset)] = values
        matrix += matrix.T
    np.fill_diagonal(matrix, 0)
    return matrix
