"""A table's rows read as stops: their ids, which is the depot, and which are left out."""

import re
from collections import defaultdict
from dataclasses import dataclass

from solver.files.tables.cells import is_blank, readings, split_pair
from solver.files.tables.depots import find_depots
from solver.files.tables.options import ReadOptions, Remarks, some
from solver.files.tables.places import Places, read_places
from solver.files.tables.roles import uses_matrix
from solver.files.tables.table import StopTable, cell_text, check_size
from solver.files.tables.values import Columns, Values
from solver.files.tables.windows import (
    Times,
    carry_past_midnight,
    given_depot_hours,
    read_times,
)
from solver.model.instance import MOST_CUSTOMERS


@dataclass
class Stops:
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


def read_stops(columns: Columns) -> Stops:
    table, options, remarks = columns.table, columns.options, columns.remarks
    places = read_places(columns)
    times, demands = read_times(columns, places.degrees), columns.numbers("demand")
    ids, names, carriers = ([*map(cell_text, table.column(r))] for r in ("id", "name", "carrier"))
    ids = _checked_ids(table, ids, options, remarks)
    depots = find_depots(columns, ids, demands, times.closes)
    customers = _placed_customers(columns, places, ids, depots)
    check_size(len(customers), MOST_CUSTOMERS)
    multipliers = columns.numbers("late_multiplier")
    stops = Stops(ids, names, carriers, demands, multipliers, places, times, depots, customers)
    if options.depot_at:
        _add_depot(columns, stops)
    for depot in stops.depots[:1]:
        if options.depot_hours:
            times.opens[depot], times.closes[depot] = given_depot_hours(columns)
        if columns.saw_clock:
            carry_past_midnight(columns, times, depot)
        if demands[depot]:
            remarks.note(f"The depot's own demand of {demands[depot]:g} is left out.")
    _check_acceptable(table, times, customers, remarks)
    return stops


def _checked_ids(
    table: StopTable, ids: list[str], options: ReadOptions, remarks: Remarks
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
        remarks.ask(f"In column {table.header('id')}, duplicate ids: {some(faults)}.", "renumber")
    return [one or "no id" for one in ids]


def _placed_customers(
    columns: Columns, places: Places, ids: list[str], depots: list[int]
) -> list[int]:
    table, options, remarks = columns.table, columns.options, columns.remarks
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
        remarks.note(f"Left out for lack of coordinates: {named(sorted(skipped))}.")
    if left := [index for index in blank if index not in skipped]:
        headers = " and ".join(map(table.header, places.roles))
        ways = ["skip_incomplete"] * bool(set(left) - set(depots)) + ["depot_at"] * bool(
            set(left) & set(depots)
        )
        remarks.ask(f"Coordinates are blank in {headers}: {named(left)}.", *ways)
    return [index for index in customers if index not in skipped]


def _add_depot(columns: Columns, stops: Stops) -> None:
    places, ids = stops.places, stops.ids
    pair = split_pair(columns.options.depot_at or "")
    first, second = (
        min(readings(part).values(), key=abs, default=0) for part in pair or ("0", "0")
    )
    if pair is None or (places.degrees and (abs(first) > 90 or abs(second) > 180)):
        form = "latitude,longitude" if places.degrees else "x,y"
        columns.remarks.ask(f"The depot's position must be {form}.", "depot_at")
    places.points.append((second, first) if places.degrees else (first, second))
    ids.append(next(name for name in ("0", "depot", "added depot") if name not in ids))
    for values in (*vars(stops.times).values(), stops.demands, stops.multipliers):
        values.append(None)
    for texts in (stops.names, stops.carriers):
        texts.append("")
    stops.depots = [len(ids) - 1]


def _check_acceptable(
    table: StopTable, times: Times, customers: list[int], remarks: Remarks
) -> None:
    wrong = [
        table.rows[index].number
        for index in customers
        if (opens := times.opens[index]) is not None
        and not (times.earliest[index] or 0) <= opens <= (times.latest[index] or opens)
    ]
    if wrong:
        remarks.ask(
            f"{table.row_word} {some(wrong)}: the acceptable window must include the start of "
            "the customer's window."
        )
