"""Where the stops are, and how to travel between them."""

from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from solver.files.tables.matrix import matched
from solver.files.tables.options import DISTANCE_RULES, MINUTES_IN, ReadOptions, Remarks, some
from solver.files.tables.table import StopTable
from solver.files.tables.values import Columns
from solver.files.tables.vocabulary import unit_of
from solver.model.travel import Floats, Geographic, Matrices, Planar, Travel

Point = tuple[float, float]


class Places(NamedTuple):
    """(x, y), or (longitude, latitude) with `degrees`; None where a row has no position."""

    points: list[Point | None]
    degrees: bool
    roles: tuple[str, ...]


def read_places(columns: Columns) -> Places:
    table, chosen, remarks = columns.table, columns.options.coordinates, columns.remarks
    pairs = [("longitude", "latitude"), ("x", "y"), ("lat_lon",), ("lon_lat",), ("position",)]
    roles = next((pair for pair in pairs if set(pair) <= set(table.roles)), ())
    if not roles:
        return Places([None] * len(table.rows), False, ())
    cells = columns.halves(roles[0]) if len(roles) == 1 else (None, None)
    firsts, seconds = (columns.numbers(roles[i], cells[i], signed=True) for i in (0, -1))
    points = [
        None if one is None or other is None else (one, other)
        for one, other in zip(firsts, seconds, strict=True)
    ]
    known = [point for point in points if point]
    named = roles[0] not in ("x", "position")
    in_one_cell = (
        roles[0] == "position" and chosen != "planar" and (chosen or _like_degrees(known, 60))
    )
    if roles[0] == "x" and not chosen and _like_degrees(known, 12):
        remarks.ask(
            f"The columns {table.header('x')} and {table.header('y')} look like longitude and "
            "latitude in degrees, not like positions on a plane.",
            "coordinates",
        )
    degrees = chosen != "planar" and bool(named or chosen or in_one_cell)
    if (roles[0] == "lat_lon" or bool(in_one_cell)) != (chosen == "swapped"):
        points = [point and (point[1], point[0]) for point in points]
    if in_one_cell:
        order = "longitude, then latitude" if chosen == "swapped" else "latitude, then longitude"
        remarks.note(f"The column {table.header('position')} holds {order}.")
    if degrees:
        _check_degrees(table, points, remarks)
    return Places(points, degrees, roles)


def _like_degrees(points: list[Point], widest: float) -> bool:
    """Finely given, and in a small patch of the globe far from where the axes cross."""
    if not points:
        return False
    array = np.array(points)
    extent, reach = np.ptp(array, axis=0).max(), np.abs(array).max(axis=0)
    fine = np.mean(np.abs(array * 10 - np.round(array * 10)) > 1e-6) > 0.25
    on_globe = reach.max() <= 180 and reach.min() <= 90
    return bool(fine and on_globe and extent <= widest and reach.max() > 2 * extent + 1)


def _check_degrees(table: StopTable, points: list[Point | None], remarks: Remarks) -> None:
    known = {row.number: point for row, point in zip(table.rows, points, strict=True) if point}
    if not known:
        return
    east, north = (median(point[axis] for point in known.values()) for axis in (0, 1))
    if abs(north) > 90 >= abs(east):
        remarks.ask(
            f"Latitudes are around {north:.1f}: latitude and longitude look swapped.", "coordinates"
        )
        return
    swapped = [
        number
        for number, (x, y) in known.items()
        if abs(x - east) + abs(y - north) > 5 > 2 * (abs(y - east) + abs(x - north))
    ]
    outside = [
        n for n, (x, y) in known.items() if (abs(x) > 180 or abs(y) > 90) and n not in swapped
    ]
    at_zero = [n for n, point in known.items() if point == (0, 0) and abs(east) + abs(north) > 5]
    problems = {
        "latitude and longitude look swapped": swapped,
        "latitude must be within ±90 and longitude within ±180": outside,
        "0, 0 is in the Atlantic, so the position is probably missing": at_zero,
    }
    for problem, numbers in problems.items():
        if numbers:
            remarks.ask(f"{table.row_word} {some(numbers)}: {problem}. Correct the file.")


def travel_by_rule(table: StopTable, options: ReadOptions, degrees: bool, points: Floats) -> Travel:
    given = {
        name: value for name in ("speed", "detour") if (value := getattr(options, name)) is not None
    }
    if degrees:
        return Geographic(**given)
    rule = table.rule or Planar.usual_for(points)
    if options.distance_rule:
        rule = Planar(*DISTANCE_RULES[options.distance_rule])
    in_metres = unit_of(table.header("x")) == "m"
    usual_speed = 1000 * Geographic.speed if in_metres else rule.speed
    speed = usual_speed if options.speed is None else options.speed * (1000 if in_metres else 1)
    return replace(rule, speed=speed)


def travel_by_matrices(
    columns: Columns, places: Places, labels: list[list[str]], wanted: list[int]
) -> Matrices | None:
    """None if no matrix is in use, or if one has faults, which are then in the remarks."""
    table, options, remarks = columns.table, columns.options, columns.remarks
    found: dict[str, Floats] = {}
    names = {
        kind: getattr(options, kind) or getattr(table, kind)
        for kind in ("time_matrix", "distance_matrix")
    }
    for kind, name in names.items():
        if name and name not in table.matrices:
            remarks.ask(f"There is no file or sheet called {name}.", kind)
        elif (
            name and (values := matched(table.matrices[name], labels, wanted, remarks)) is not None
        ):
            what = "Travel times" if kind == "time_matrix" else "Distances"
            remarks.note(f"{what} are from {name} (row = from), not from the coordinates.")
            found[kind] = values
    if unused := [name for name in table.matrices if name not in names.values()]:
        remarks.note(
            f"Not used, though it looks like a matrix: {some(unused)}. "
            + ("" if found else "Distances come from the coordinates. ")
            + "To use one, name it as the time or distance matrix."
        )
    distance = found.get("distance_matrix")
    if "time_matrix" in found:
        unit = options.time_unit or unit_of(names["time_matrix"]) or "minutes"
        time = (
            found["time_matrix"] / 60
            if unit == "seconds"
            else found["time_matrix"] * MINUTES_IN.get(unit, 1)
        )
        remarks.note(f"Travel times are taken as {unit if unit in MINUTES_IN else 'minutes'}.")
        if distance is None and places.degrees and all(places.points[i] for i in wanted):
            points = np.array([places.points[index] for index in wanted])
            distance = travel_by_rule(table, options, True, points).legs(points)[1]
        return Matrices(time, distance)
    if distance is None:
        return None
    speed = Planar(speed=options.speed or (Geographic.speed if places.degrees else 60)).speed
    unit = "km" if places.degrees else "units"
    remarks.note(f"Distances are taken as {unit}, driven at {speed:g} {unit} an hour.")
    return Matrices(distance * (60 / speed), distance)
