"""Reading whole columns, where one cell can settle what another means."""

from collections.abc import Iterable
from functools import cached_property

from solver.files.tables.cells import (
    Clock,
    clock,
    is_blank,
    readings,
    split_pair,
    split_range,
    without_unit,
)
from solver.files.tables.options import MINUTES_IN, ReadOptions, Remarks
from solver.files.tables.table import Cell, StopTable, cell_text
from solver.files.tables.vocabulary import unit_of

Values = list[float | None]
_TEXT_ROLES = (None, "id", "name", "carrier", "depot")


def proven_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    marked = (cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell))
    return {next(iter(found)) for found in map(readings, marked) if len(found) == 1}


class Columns:
    """A blank cell gives None; so does a faulty one, which is also added to the remarks."""

    def __init__(self, table: StopTable, options: ReadOptions, remarks: Remarks) -> None:
        self.table, self.options, self.remarks = table, options, remarks
        self.saw_clock = False
        self.plain_times: list[float] = []
        """The windows' ends that were given as plain numbers of no stated unit."""

    @cached_property
    def _marks_in_file(self) -> set[str]:
        roles = [role for role in self.table.roles if role and role not in _TEXT_ROLES]
        return proven_marks(cell for role in roles for cell in self.table.column(role))

    def _fault(self, index: int, role: str, cell: Cell, problem: str, *options: str) -> None:
        shown = cell_text(cell)[:30]
        self.remarks.ask(f"{self.table.where(index, role)}: {shown!r} {problem}", *options)

    def numbers(self, role: str, cells: list[Cell] | None = None, signed: bool = False) -> Values:
        cells = [without_unit(cell)[0] for cell in cells or self.table.column(role)]
        marks = {self.options.decimal} if self.options.decimal else proven_marks(cells)
        values: Values = []
        in_doubt = None
        for index, cell in enumerate(cells):
            found, value = readings(cell), None
            if len(set(found.values())) > 1:
                marks = marks or self._likely_marks(str(cell), signed)
                value = found[min(marks)] if len(marks) == 1 else None
                in_doubt = index if value is None and in_doubt is None else in_doubt
            elif found:
                value = next(iter(found.values()))
            elif not is_blank(cell):
                self._fault(index, role, cell, "is not a number.")
            if value is not None and value < 0 and not signed:
                self._fault(index, role, cell, "must not be negative.")
            values.append(value)
        if in_doubt is not None:
            self._fault(
                in_doubt, role, cells[in_doubt], "may have decimals or thousands.", "decimal"
            )
        if marks == {"comma"}:
            self.remarks.note("Commas in numbers are decimal marks.")
        return values

    def _likely_marks(self, cell: str, is_coordinate: bool) -> set[str]:
        if self._marks_in_file:
            return self._marks_in_file
        if "." in cell and (is_coordinate or not self.table.semicolons):
            return {"point"}
        return {"comma"} if is_coordinate and self.table.semicolons else set()

    def halves(self, role: str) -> tuple[list[Cell], list[Cell]]:
        """The two parts of each cell in a column of windows or positions."""
        is_window = role.endswith("window")
        firsts, seconds = list[Cell](), list[Cell]()
        for index, cell in enumerate(self.table.column(role)):
            parts = None if is_blank(cell) else (split_range if is_window else split_pair)(cell)
            if parts is None and not is_blank(cell):
                example = "a window such as 9:30-11:00" if is_window else "a pair of numbers"
                self._fault(index, role, cell, f"is not {example}.")
            firsts.append(parts[0] if parts else "")
            seconds.append(parts[1] if parts else "")
        return firsts, seconds

    def times(self, role: str, cells: list[Cell] | None = None) -> Values:
        """In minutes. Where cells have dates, from the midnight that begins the first."""
        cells = cells or self.table.column(role)
        is_duration = role == "service"
        units = [without_unit(cell)[1] if is_duration else None for cell in cells]
        clocks = [None if unit else clock(cell) for cell, unit in zip(cells, units, strict=True)]
        plain: list[Cell] = [
            "" if found else cell for cell, found in zip(cells, clocks, strict=True)
        ]
        stated = unit_of(self.table.header(role))
        stated = stated if stated in MINUTES_IN else self.options.time_unit
        self.saw_clock |= any(clocks) and not is_duration
        values: Values = []
        for index, (number, found) in enumerate(
            zip(self.numbers(role, plain), clocks, strict=True)
        ):
            if found:
                values.append(
                    found.minutes + 1440 * (found.day - self._first_day if found.day else 0)
                )
            elif number is not None:
                unit = units[index] or stated or "minutes"
                values.append(
                    number / 60 if unit == "seconds" else number * MINUTES_IN.get(unit, 1)
                )
                self.plain_times += [number] * (not is_duration and not stated)
            else:
                values.append(None)
        return values

    def window(self, both: str, first: str, second: str) -> tuple[Values, Values]:
        """From one column that has both ends, or from a column for each."""
        if both in self.table.roles:
            starts, ends = self.halves(both)
            return self.times(both, starts), self.times(both, ends)
        return self.times(first), self.times(second)

    @cached_property
    def _first_day(self) -> int:
        cells = (cell for row in self.table.rows for cell in row.cells if isinstance(cell, str))
        times = (clock(part) or Clock(0) for cell in cells for part in split_range(cell) or [cell])
        return min((found.day for found in times if found.day), default=0)
