"""From a StopTable and the user's options to an Instance, or to all the reasons why not."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from solver.files.tables.cells import is_blank, readings, split_pair
from solver.files.tables.depots import find_depots
from solver.files.tables.matrix import schematic_positions
from solver.files.tables.options import Findings, ReadOptions, some
from solver.files.tables.places import Places, read_places, travel_by_matrices, travel_by_rule
from solver.files.tables.roles import check_columns, uses_matrix, with_columns
from solver.files.tables.table import StopTable, cell_text, check_size
from solver.files.tables.values import Columns, Values
from solver.files.tables.vocabulary import unit_of
from solver.files.tables.windows import (
    Times,
    carry_past_midnight,
    given_depot_hours,
    open_ended_day,
    read_times,
)
from solver.model.errors import LARGEST_NUMBER
from solver.model.instance import MOST_CUSTOMERS, Instance, Site, Units
from solver.model.travel import Matrices, Travel

UNKNOWN_CAPACITY = LARGEST_NUMBER
"""Stands in when a file is only inspected, and no capacity is needed."""


@dataclass
class _Stops:
    """The table's columns as read, by row. `depots` and `customers` are rows' indices."""

    ids: list[str]
    names: list[str]
    carriers: list[str]
    demands: Values
    multipliers: Values
    places: Places
    times: Times
    depots: list[int]
    customers: list[int]

    @property
    def in_order(self) -> list[int]:
        """The rows of the instance's sites."""
        return self.depots[:1] + self.customers


def assemble(table: StopTable, options: ReadOptions, need_capacity: bool = True) -> Instance:
    """Raises UnsettledError, with every fault found, if the table is not enough."""
    findings = Findings(list(table.notes))
    table = with_columns(table, options.columns)
    check_columns(table, options, findings)
    columns = Columns(table, options, findings)
    stops = _read_stops(columns)
    capacity, vehicles = _fleet(columns, stops.demands, stops.customers, need_capacity)
    matrices = None
    if stops.depots:
        matrices = travel_by_matrices(
            columns, stops.places, [stops.ids, stops.names], stops.in_order
        )
    total = sum(stops.demands[index] or 0 for index in stops.customers)
    findings.check(
        f"{len(stops.customers):,} customers were read, with a total demand of {total:g}."
    )

    if ("id" not in table.roles and matrices is None) or options.renumber:
        for number, index in enumerate(stops.in_order + stops.depots[1:]):
            stops.ids[index] = str(number)
        findings.note("The stops are numbered in order, with the depot as 0.")
    travel, units = _travel_and_units(columns, stops, matrices)
    day = _depot_day(stops, travel, units, findings)
    depot, *carrier_depots = (_site(stops, index, day) for index in stops.depots)
    instance = Instance(
        table.name,
        depot,
        tuple(_customer(stops, index, day, options.service or 0.0) for index in stops.customers),
        capacity,
        vehicles=vehicles,
        travel=travel,
        units=units,
        carrier_depots=tuple(carrier_depots),
        notes=tuple(findings.notes),
    )
    return adjusted(instance, options)


def _read_stops(columns: Columns) -> _Stops:
    table, options, findings = columns.table, columns.options, columns.findings
    places = read_places(columns)
    times, demands = read_times(columns, places.degrees), columns.numbers("demand")
    ids, names, carriers = ([*map(cell_text, table.column(r))] for r in ("id", "name", "carrier"))
    ids = _checked_ids(table, ids, options, findings)
    depots = find_depots(columns, ids, demands, times.closes)
    customers = _placed_customers(columns, places, ids, depots)
    check_size(len(customers), MOST_CUSTOMERS)
    multipliers = columns.numbers("late_multiplier")
    stops = _Stops(ids, names, carriers, demands, multipliers, places, times, depots, customers)
    if options.depot_at:
        _add_depot(columns, stops)
    for depot in stops.depots[:1]:
        if options.depot_hours:
            times.opens[depot], times.closes[depot] = given_depot_hours(columns)
        if columns.saw_clock:
            carry_past_midnight(columns, times, depot)
        if demands[depot]:
            findings.note(f"The depot's own demand of {demands[depot]:g} is left out.")
    _check_acceptable(table, times, customers, findings)
    return stops


def _travel_and_units(
    columns: Columns, stops: _Stops, matrices: Matrices | None
) -> tuple[Travel, Units]:
    table, findings, points = columns.table, columns.findings, stops.places.points
    degrees, unit = stops.places.degrees, unit_of(table.header("x"))
    distance = "km" if degrees else unit if unit in ("km", "m") else ""
    travel: Travel
    if matrices is None:
        used = np.array([points[index] for index in stops.in_order])
        travel = travel_by_rule(table, columns.options, degrees, used)
        findings.note(
            f"Travel: {travel} (--speed, {'--detour' if degrees else '--distance-rule'})."
        )
    else:
        travel = matrices
        if not all(points[index] for index in stops.in_order):
            findings.note(
                "Positions on the map are schematic: they are worked out from the matrix."
            )
            drawn, degrees = schematic_positions(matrices.distance).tolist(), False
            for index, (x, y) in zip(stops.in_order, drawn, strict=True):
                points[index] = (x, y)
    return travel, Units(clock=columns.saw_clock or degrees, degrees=degrees, distance=distance)


def _depot_day(
    stops: _Stops, travel: Travel, units: Units, findings: Findings
) -> tuple[float, float]:
    opens, closes = stops.times.opens[stops.depots[0]], stops.times.closes[stops.depots[0]]
    if closes is None:
        if isinstance(travel, Matrices):
            longest = travel.time.max()
        else:
            used = np.array([stops.places.points[index] for index in stops.in_order])
            longest = np.ptp(used, axis=0).sum() * 60 / travel.speed
        closes = open_ended_day(stops.times, float(longest), units.clock)
        findings.note(f"The depot gives no closing time; it is open until {units.time(closes)}.")
    return opens or 0.0, closes


def _site(stops: _Stops, index: int, day: tuple[float, float]) -> Site:
    text, opens, closes = stops.ids[index], stops.times.opens[index], stops.times.closes[index]
    return Site(
        int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text) else text,
        *(stops.places.points[index] or (0.0, 0.0)),
        opens=min(day[0], closes or day[0]) if opens is None else opens,
        closes=day[1] if closes is None else closes,
        name=stops.names[index],
        carrier=stops.carriers[index],
    )


def _customer(stops: _Stops, index: int, day: tuple[float, float], usual_service: float) -> Site:
    service = stops.times.service[index]
    return replace(
        _site(stops, index, day),
        demand=stops.demands[index] or 0.0,
        service=usual_service if service is None else service,
        late_multiplier=stops.multipliers[index],
        earliest=stops.times.earliest[index],
        latest=stops.times.latest[index],
    )


def adjusted(instance: Instance, options: ReadOptions) -> Instance:
    """With the options that apply to any instance, however it was stored."""
    limits = {name: getattr(options, name) for name in ("capacity", "vehicles")}
    if given := {name: value for name, value in limits.items() if value is not None}:
        instance = replace(instance, **given)
    if options.customers is not None:
        instance = instance.first(options.customers)
    return instance.with_orders_split() if options.split else instance


def _checked_ids(
    table: StopTable, ids: list[str], options: ReadOptions, findings: Findings
) -> list[str]:
    """Without an id column, rows go by their place in the table until the depot is known."""
    if "id" not in table.roles:
        return [str(place) for place in range(1, len(ids) + 1)]
    ids = [re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", one) for one in ids]
    rows_of = defaultdict(list)
    for row, one in zip(table.rows, ids, strict=True):
        rows_of[one].append(row.number)
    faults = [
        f"{repr(one) if one else 'blank'} ({table.row_word.lower()} {some(numbers)})"
        for one, numbers in rows_of.items()
        if len(numbers) > 1
    ]
    if faults and not options.renumber:
        findings.ask(f"In column {table.header('id')}, duplicate ids: {some(faults)}.", "renumber")
    return [one or "no id" for one in ids]


def _placed_customers(
    columns: Columns, places: Places, ids: list[str], depots: list[int]
) -> list[int]:
    table, options, findings = columns.table, columns.options, columns.findings
    customers = [index for index in range(len(table.rows)) if index not in depots]
    if uses_matrix(table, options):
        return customers
    cells = [table.column(role) for role in places.roles]
    blank = [i for i in range(len(table.rows)) if any(is_blank(column[i]) for column in cells)]
    skipped = set(blank) - set(depots) if options.skip_incomplete else set()

    def named(indices: list[int]) -> str:
        return some(
            [f"{table.row_word.lower()} {table.rows[i].number} (id {ids[i]})" for i in indices], 20
        )

    if skipped:
        findings.note(f"Left out for lack of coordinates: {named(sorted(skipped))}.")
    if left := [index for index in blank if index not in skipped]:
        headers = " and ".join(map(table.header, places.roles))
        ways = ["skip_incomplete"] * bool(set(left) - set(depots)) + ["depot_at"] * bool(
            set(left) & set(depots)
        )
        findings.ask(f"Coordinates are blank in {headers}: {named(left)}.", *ways)
    return [index for index in customers if index not in skipped]


def _fleet(
    columns: Columns, demands: list[float | None], customers: list[int], need_capacity: bool
) -> tuple[float, int | None]:
    table, options, findings = columns.table, columns.options, columns.findings
    facts: dict[str, float | None] = {}
    for role in ("capacity", "vehicles"):
        stated = {value for value in columns.numbers(role) if value}
        facts[role] = getattr(options, role)
        if facts[role] is None:
            facts[role] = min(stated, default=getattr(table, role))
            if len(stated) > 1:
                findings.ask(f"Column {table.header(role)} has more than one value.", role)
    if "demand" not in table.roles:
        findings.note("There is no demand column: every demand is 0, and capacity never binds.")
    elif blank := [table.rows[index].number for index in customers if demands[index] is None]:
        findings.note(f"A blank demand is 0: {table.row_word.lower()} {some(blank)}.")
    capacity, vehicles = facts["capacity"], facts["vehicles"]
    if capacity is None and "demand" not in table.roles and need_capacity:
        capacity = 1.0
    elif capacity is None and need_capacity:
        findings.ask("The file gives no vehicle capacity.", "capacity")
    elif capacity is None:
        findings.note("The file gives no vehicle capacity: solving will need --capacity.")
    return UNKNOWN_CAPACITY if capacity is None else capacity, None if vehicles is None else int(
        vehicles
    )


def _add_depot(columns: Columns, stops: _Stops) -> None:
    places, ids = stops.places, stops.ids
    pair = split_pair(columns.options.depot_at or "")
    first, second = (
        min(readings(part).values(), key=abs, default=0) for part in pair or ("0", "0")
    )
    if pair is None or (places.degrees and (abs(first) > 90 or abs(second) > 180)):
        form = "latitude,longitude" if places.degrees else "x,y"
        columns.findings.ask(f"The depot's position must be {form}.", "depot_at")
    places.points.append((second, first) if places.degrees else (first, second))
    ids.append(next(name for name in ("0", "depot", "added depot") if name not in ids))
    for values in (*vars(stops.times).values(), stops.demands, stops.multipliers):
        values.append(None)
    for texts in (stops.names, stops.carriers):
        texts.append("")
    stops.depots = [len(ids) - 1]


def _check_acceptable(
    table: StopTable, times: Times, customers: list[int], findings: Findings
) -> None:
    wrong = [
        table.rows[index].number
        for index in customers
        if (opens := times.opens[index]) is not None
        and not (times.earliest[index] or 0) <= opens <= (times.latest[index] or opens)
    ]
    if wrong:
        findings.ask(
            f"{table.row_word} {some(wrong)}: the acceptable window must include the start of "
            "the customer's window."
        )
