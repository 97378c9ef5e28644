"""Time windows: blanks, midnight, and the unit of plain numbers."""

from dataclasses import dataclass

from solver.files.tables.options import Remarks, some
from solver.files.tables.table import Row, StopTable
from solver.files.tables.values import Columns, Values

DAY = 1440.0
# A day of more minutes than this is probably counted in seconds.
_LONGEST_LIKELY_DAY = 10_000


@dataclass
class Times:
    """By row, in minutes. None is a blank."""

    opens: Values
    closes: Values
    earliest: Values
    latest: Values
    service: Values


def read_times(columns: Columns, degrees: bool) -> Times:
    table, options, remarks = columns.table, columns.options, columns.remarks
    times = Times(
        *columns.window("window", "opens", "closes"),
        *columns.window("acceptable_window", "earliest", "latest"),
        columns.times("service"),
    )
    longest = max(columns.plain_times, default=0)
    service = max((value or 0 for value in times.service), default=0)
    if 0 < longest <= 24 and (
        degrees or columns.saw_clock or longest <= 1 or 2 * service > longest
    ):
        unit = "Excel's fractions of a day" if longest <= 1 else "hours"
        remarks.ask(
            f"No window given as a plain number ends after {longest:g}: {unit}?", "time_unit"
        )
    elif longest > _LONGEST_LIKELY_DAY:
        remarks.note(
            f"Times are taken as minutes, but they reach {longest:g}, which looks like seconds. "
            "If so, set the time unit (--time-unit seconds)."
        )
    elif longest:
        remarks.note("Times given as plain numbers are minutes.")
    if not {"window", "opens", "closes"} & set(table.roles):
        remarks.note("There are no time windows: every customer can be served all day.")
    elif None in times.opens or None in times.closes:
        remarks.note("A blank end of a window is the start or end of the depot's day.")
    if "service" not in table.roles:
        remarks.note(
            f"There is no service time column: service takes {options.service or 0:g} minutes."
        )
    elif times.service.count(None) > 1:
        remarks.note(f"A blank service time is {options.service or 0:g} minutes.")
    return times


def given_depot_hours(columns: Columns) -> tuple[float | None, float | None]:
    """The option, read like a cell of the file."""
    table = StopTable(
        "", ["depot hours"], ["window"], [Row(1, [columns.options.depot_hours or ""])]
    )
    own = Columns(table, columns.options, Remarks())
    opens, closes = own.window("window", "opens", "closes")
    if own.remarks.questions:
        columns.remarks.ask("The depot's hours must be like 8:00-18:00.", "depot_hours")
    columns.saw_clock |= own.saw_clock
    return opens[0], closes[0]


def carry_past_midnight(columns: Columns, times: Times, depot: int) -> None:
    """Move clock times into the next day where they cannot mean this one."""
    moved = set()
    for starts, ends in ((times.opens, times.closes), (times.earliest, times.latest)):
        for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
            if start is not None and end is not None and end < start:
                ends[index] = end + DAY
                moved.add(index)
        opens, closes = times.opens[depot] or 0, times.closes[depot] or 0
        for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
            if end is not None and end < opens and (start or 0) + DAY <= closes:
                starts[index], ends[index] = None if start is None else start + DAY, end + DAY
                moved.add(index)
    rows = columns.table.rows
    if numbers := [rows[index].number for index in sorted(moved) if index < len(rows)]:
        word = columns.table.row_word.lower()
        columns.remarks.note(f"The window runs or lies past midnight in {word} {some(numbers)}.")


def open_ended_day(times: Times, longest_leg: float, by_clock: bool) -> float:
    """When a depot closes that does not say: at midnight, or too late to matter."""
    last = max((value or 0 for value in times.opens + times.closes), default=0)
    if by_clock:
        return DAY * (1 + last // DAY) if last != DAY else DAY
    work = sum(value or 0 for value in times.service) + (len(times.service) + 1) * longest_leg
    return float(round(last + work + 1))
