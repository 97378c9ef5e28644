"""From a StopTable and the user's options to an Instance, or to all the reasons why not."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from solver.files.tables.cells import is_blank, readings, split_pair
from solver.files.tables.depots import find_depots
from solver.files.tables.matrix import schematic_positions
from solver.files.tables.options import Findings, ReadOptions, some
from solver.files.tables.places import Places, read_places, travel_by_matrices, travel_by_rule
from solver.files.tables.table import StopTable, cell_text, check_size
from solver.files.tables.values import Columns
from solver.files.tables.vocabulary import ROLES, role_of, squash, unit_of
from solver.files.tables.windows import (
    Times,
    carry_past_midnight,
    given_depot_hours,
    open_ended_day,
    read_times,
)
from solver.model.errors import LARGEST_NUMBER, InputError
from solver.model.instance import MOST_CUSTOMERS, Instance, Site, Units
from solver.model.travel import Matrices

UNKNOWN_CAPACITY = LARGEST_NUMBER
"""Stands in when a file is only inspected, and no capacity is needed."""


def assemble(table: StopTable, options: ReadOptions, need_capacity: bool = True) -> Instance:
    """Raises UnsettledError, with every fault found, if the table is not enough."""
    findings = Findings(list(table.notes))
    table = with_columns(table, options.columns)
    _check_columns(table, options, findings)
    columns = Columns(table, options, findings)
    places = read_places(columns)
    times, demands = read_times(columns, places.degrees), columns.numbers("demand")
    multipliers = columns.numbers("late_multiplier")
    ids, names, carriers = ([*map(cell_text, table.column(r))] for r in ("id", "name", "carrier"))
    ids = _checked_ids(table, ids, options, findings)
    depots = find_depots(columns, ids, demands, times.closes)
    customers = _placed_customers(columns, places, ids, depots)
    check_size(len(customers), MOST_CUSTOMERS)
    total = sum(demands[index] or 0 for index in customers)
    findings.notes.insert(
        0, f"{len(customers):,} customers were read, with a total demand of {total:g}."
    )
    capacity, vehicles = _fleet(columns, demands, customers, need_capacity)
    if options.depot_at:
        depots = [_add_depot(columns, places, times, ids)]
        names, carriers, demands, multipliers = (
            [*names, ""],
            [*carriers, ""],
            [*demands, None],
            [*multipliers, None],
        )
    if options.depot_hours and depots:
        times.opens[depots[0]], times.closes[depots[0]] = given_depot_hours(columns)
    wanted = depots[:1] + customers
    matrices = travel_by_matrices(columns, places, [ids, names], wanted) if depots else None
    if columns.saw_clock and depots:
        carry_past_midnight(columns, times, depots[0])
    _check_acceptable(table, times, customers, findings)
    findings.check()

    if ("id" not in table.roles and matrices is None) or options.renumber:
        numbers = {index: str(number) for number, index in enumerate(wanted + depots[1:])}
        ids = [numbers.get(index, "") for index in range(len(ids))]
        findings.note("The stops are numbered in order, with the depot as 0.")
    points = [point or (0.0, 0.0) for point in places.points]
    degrees = places.degrees
    if matrices is not None and not all(places.points[index] for index in wanted):
        findings.note("Positions on the map are schematic: they are worked out from the matrix.")
        for index, (x, y) in zip(
            wanted, schematic_positions(matrices.distance).tolist(), strict=True
        ):
            points[index] = (x, y)
        degrees = False
    used = np.array([points[index] for index in wanted])
    travel = matrices or travel_by_rule(table, options, degrees, used)
    if matrices is None:
        findings.note(
            f"Travel: {travel} (--speed, {'--detour' if degrees else '--distance-rule'})."
        )
    unit = unit_of(table.header("x"))
    distance = "km" if places.degrees else unit if unit in ("km", "m") else ""
    units = Units(clock=columns.saw_clock or degrees, degrees=degrees, distance=distance)

    opens, closes = times.opens[depots[0]] or 0.0, times.closes[depots[0]]
    if closes is None:
        longest = (
            travel.time.max()
            if isinstance(travel, Matrices)
            else np.ptp(used, axis=0).sum() * 60 / travel.speed
        )
        closes = open_ended_day(times, float(longest), units.clock)
        findings.note(f"The depot gives no closing time; it is open until {units.time(closes)}.")
    if demands[depots[0]]:
        findings.note(f"The depot's own demand of {demands[depots[0]]:g} is left out.")

    def site(index: int, is_depot: bool = False) -> Site:
        own_opens, own_closes, service = (
            times.opens[index],
            times.closes[index],
            times.service[index],
        )
        common = Site(
            int(ids[index]) if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", ids[index]) else ids[index],
            *points[index],
            opens=min(opens, own_closes or opens) if own_opens is None else own_opens,
            closes=closes if own_closes is None else own_closes,
            name=names[index],
            carrier=carriers[index],
        )
        if is_depot:
            return common
        return replace(
            common,
            demand=demands[index] or 0.0,
            service=(options.service or 0.0) if service is None else service,
            late_multiplier=multipliers[index],
            earliest=times.earliest[index],
            latest=times.latest[index],
        )

    instance = Instance(
        table.name,
        site(depots[0], is_depot=True),
        tuple(map(site, customers)),
        capacity,
        vehicles=vehicles,
        travel=travel,
        units=units,
        carrier_depots=tuple(site(index, is_depot=True) for index in depots[1:]),
        notes=tuple(findings.notes[1:]),
    )
    return adjusted(instance, options)


def adjusted(instance: Instance, options: ReadOptions) -> Instance:
    """With the options that apply to any instance, however it was stored."""
    limits = {name: getattr(options, name) for name in ("capacity", "vehicles")}
    if given := {name: value for name, value in limits.items() if value is not None}:
        instance = replace(instance, **given)
    if options.customers is not None:
        instance = instance.first(options.customers)
    return instance.with_orders_split() if options.split else instance


def with_columns(table: StopTable, given: str | None) -> StopTable:
    """Apply the `columns` option."""
    if not given:
        return table
    parts = [part.strip() for part in given.split(",")]
    roles = [role if "=" in given else None for role in table.roles]
    headers = [squash(header) for header in table.headers]
    for place, part in enumerate(parts):
        word, by_name, column = (text.strip() for text in part.partition("="))
        role = word if word in ROLES else role_of(word)
        if by_name:
            named = squash(column) in headers
            place = (
                headers.index(squash(column))
                if named
                else int(column) - 1
                if column.isdecimal()
                else -1
            )
        if role not in ROLES and word not in ("", "-"):
            raise InputError(f"--columns: {word!r} is none of {', '.join(ROLES)} or -.")
        if not 0 <= place < len(roles):
            raise InputError(f"--columns: {part!r} fits none of {some(table.headers, 30)}.")
        roles = [None if old == role else old for old in roles]
        roles[place] = role
    notes = [note for note in table.notes if "Solomon's order" not in note]
    return replace(table, roles=roles, notes=notes)


def _check_columns(table: StopTable, options: ReadOptions, findings: Findings) -> None:
    roles = set(table.roles)
    placed = {"x", "y"} <= roles or {"latitude", "longitude"} <= roles
    placed |= bool(roles & {"position", "lat_lon", "lon_lat"})
    has_matrix = any(
        getattr(one, kind)
        for one in (table, options)
        for kind in ("time_matrix", "distance_matrix")
    )
    if not table.rows:
        findings.ask("The table has no rows.")
    elif not placed and not has_matrix:
        known = (
            f"The headers are {some(table.headers, 15)}." if any(roles) else "No header is known."
        )
        findings.ask(
            f"It is not clear which of the {len(table.headers)} columns hold the coordinates, "
            f"demand and times. {known}",
            "columns",
        )
    for role in roles - {None}:
        if table.roles.count(role) > 1:
            findings.ask(f"More than one column is given as {role}.", "columns")
    findings.check()
    unused = [
        header
        for place, (header, role) in enumerate(zip(table.headers, table.roles, strict=True))
        if role is None and any(row.cells[place] != "" for row in table.rows)
    ]
    if unused:
        findings.note(f"Columns left out: {some(unused, 15)}. Assign any that matter (--columns).")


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
    if any(
        getattr(one, kind)
        for one in (table, options)
        for kind in ("time_matrix", "distance_matrix")
    ):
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


def _add_depot(columns: Columns, places: Places, times: Times, ids: list[str]) -> int:
    pair = split_pair(columns.options.depot_at or "")
    first, second = (
        min(readings(part).values(), key=abs, default=0) for part in pair or ("0", "0")
    )
    if pair is None or (places.degrees and (abs(first) > 90 or abs(second) > 180)):
        form = "latitude,longitude" if places.degrees else "x,y"
        columns.findings.ask(f"The depot's position must be {form}.", "depot_at")
    places.points.append((second, first) if places.degrees else (first, second))
    ids.append(next(name for name in ("0", "depot", "added depot") if name not in ids))
    for values in vars(times).values():
        values.append(None)
    return len(ids) - 1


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
