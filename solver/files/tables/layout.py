"""Finding the table in a sheet: its header, the titles above it and the totals below."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from solver.files.tables.cells import is_figure, readings, split_pair
from solver.files.tables.options import some
from solver.files.tables.table import FORMATS, Cell, Row, StopTable, cell_text, check_size
from solver.files.tables.vocabulary import marks_depot, means, mentions, role_of
from solver.model.errors import InputError

SOLOMON_ORDER = ("id", "x", "y", "demand", "opens", "closes", "service")
POSITION_ROLES = ("x", "y", "latitude", "longitude", "lat_lon", "lon_lat", "position")
_WINDOW_ENDS = {"window": ("opens", "closes"), "acceptable_window": ("earliest", "latest")}
_TITLE_ROWS = 40


def header_score(row: Row) -> int:
    """How many kinds of column a row names; 0 if it cannot be the header of the stops."""
    roles = {role_of(cell) for cell in row.cells[:200]} - {None, "capacity", "vehicles"}
    figures = sum(map(is_figure, row.cells[:200]))
    return len(roles) if len(roles) >= 2 and figures < len(roles) else 0


def find_table(rows: list[Row], name: str, row_word: str = "Row") -> StopTable:
    """`rows` must not include empty ones."""
    scores = [header_score(row) for row in rows[:_TITLE_ROWS]]
    if any(scores):
        start = scores.index(max(scores)) + 1
        titles, header = rows[: start - 1], list(rows[start - 1].cells)
        if start < len(rows) and _is_second_header(rows[start]):
            header, start = _joined_header(header, rows[start].cells), start + 1
        elif titles and _is_upper_header(titles[-1], header):
            header = _joined_header(titles.pop().cells, header)
    else:
        figures = [sum(map(is_figure, row.cells[:200])) for row in rows[:_TITLE_ROWS]]
        usual = Counter(count for count in figures if count).most_common(1)
        if not usual:
            raise InputError(f"No table of stops was found: no row has numbers. {FORMATS}")
        start = next(i for i, count in enumerate(figures) if count >= min(3, usual[0][0]))
        titles, header = rows[:start], []
        if titles and not figures[start - 1] and len(titles[-1].cells) >= len(rows[start].cells):
            header = titles.pop().cells
    table = make_table(name, header, rows[start:], row_word)
    read_facts(titles, table)
    table.notes[:0] = [
        f"{cell}." for row in titles for cell in row.cells[:1] if str(cell).startswith("Synthetic")
    ]
    return table


def make_table(name: str, header: list[Cell], rows: list[Row], row_word: str) -> StopTable:
    check_size(len(rows))
    width = max([len(header), *(len(row.cells) for row in rows)])
    if width * len(rows) > 3_000_000:
        raise InputError(f"The table has {width:,} columns, which is too many for a list of stops.")
    texts = [cell_text(cell) for cell in header] + [""] * (width - len(header))
    body = [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in rows]
    headers = [text or f"column {place}" for place, text in enumerate(texts, start=1)]
    table = StopTable(name, headers, [], [row for row in body if row.cells != texts], row_word)
    table.roles = _roles(texts, table.rows)
    _drop_footers(table)
    if not any(table.roles) and _in_solomon_order(table):
        table.roles = list(SOLOMON_ORDER)
        table.notes.append(
            "With no known header, the seven columns are taken in Solomon's order: "
            "id, x, y, demand, ready time, due date, service time."
        )
    return table


def _is_second_header(row: Row) -> bool:
    known = {role_of(cell) for cell in row.cells} & {"opens", "closes", *POSITION_ROLES}
    return len(known) >= 2 and not any(map(is_figure, row.cells))


def _is_upper_header(row: Row, header: list[Cell]) -> bool:
    """A row of merged cells above the header, which names columns that the header leaves blank."""
    pairs = zip(row.cells, header, strict=False)
    return any(role_of(upper) and not lower for upper, lower in pairs) and len(row.cells) > 1


def _joined_header(upper: list[Cell], lower: list[Cell]) -> list[Cell]:
    width = max(len(upper), len(lower))
    joined, group = [], upper[0]
    for top, bottom in zip((upper + [""] * width)[:width], lower + [""] * width, strict=False):
        group = top or group
        joined.append(group if role_of(group) in _WINDOW_ENDS and bottom else bottom or top)
    return joined


def _roles(headers: list[str], rows: list[Row]) -> list[str | None]:
    roles = [role_of(header) for header in headers]

    def share(place: int, test: Callable[[Cell], object]) -> float:
        cells = [row.cells[place] for row in rows[:50] if row.cells[place] != ""]
        return sum(bool(test(cell)) for cell in cells) / max(1, len(cells))

    def is_pair(cell: Cell) -> bool:
        return not readings(cell) and split_pair(cell) is not None

    for place, role in enumerate(roles):
        if role == "id_or_name":
            roles[place] = "id" if "id" not in roles and share(place, readings) == 1 else "name"
        elif role in ("position", "lat_lon", "lon_lat") and share(place, split_pair) < 0.5:
            roles[place] = None if "name" in roles or role != "position" else "name"
        elif role in _WINDOW_ENDS and place + 1 < len(roles):
            # A header written twice, or merged over two columns, stands for both ends.
            twice = roles[place + 1] == role or not headers[place + 1]
            if twice and share(place + 1, is_figure) > 0.5:
                roles[place], roles[place + 1] = _WINDOW_ENDS[role]
        elif role == "depot" and not share(place, lambda cell: marks_depot(cell_text(cell))):
            marked = any(marks_depot(cell_text(row.cells[place])) for row in rows)
            roles[place] = role if marked else None
    if not set(roles) & set(POSITION_ROLES) and any(roles):
        for place in (place for place, role in enumerate(roles) if role is None):
            if share(place, lambda cell: is_pair(cell) and "." in str(cell)) > 0.8:
                roles[place] = "position"
                break
    # Of two columns for one role, one with a full name goes before one with a letter.
    order = sorted(
        range(len(roles)), key=lambda place: len(headers[place]) < 2 and headers[place].isascii()
    )
    chosen = {roles[place]: place for place in reversed(order)}
    return [role if chosen[role] == place else None for place, role in enumerate(roles)]


def _drop_footers(table: StopTable) -> None:
    placed = [place for place, role in enumerate(table.roles) if role in POSITION_ROLES]

    def is_total(row: Row) -> bool:
        texts = [
            cell for cell in row.cells if isinstance(cell, str) and cell and not is_figure(cell)
        ]
        has_place = any(is_figure(row.cells[place]) for place in placed)
        named = any(means("total", cell) for cell in texts[:2])
        if has_place:
            return named and row is table.rows[-1] and not is_figure(row.cells[0])
        return named or bool(placed and any(mentions("total", cell) for cell in texts[:2]))

    dropped = {row.number for row in table.rows if is_total(row)}
    for row in reversed(table.rows):
        filled = [place for place, cell in enumerate(row.cells) if cell != ""]
        remark = len(filled) == 1 and table.roles[filled[0]] != "name" and len(table.roles) > 2
        if not remark and row.number not in dropped:
            break
        dropped.add(row.number)
    if dropped:
        table.rows = [row for row in table.rows if row.number not in dropped]
        word = table.row_word.lower()
        table.notes.append(f"Left out as a total or a remark: {word} {some(sorted(dropped))}.")


def _in_solomon_order(table: StopTable) -> bool:
    """Seven columns of numbers, with a depot that only this order would make sense of."""
    rows = [[readings(cell) for cell in row.cells] for row in table.rows]
    numbers = [[min(found.values()) for found in row] for row in rows if all(row)]
    if len(table.headers) != len(SOLOMON_ORDER) or len(numbers) < max(2, 0.8 * len(rows)):
        return False
    day = max(row[5] for row in numbers)
    has_depot = any(row[3] == row[6] == 0 and row[5] == day for row in numbers)
    in_order = sum(row[4] <= row[5] for row in numbers) >= 0.9 * len(numbers)
    # Demand and service could be either way round; fixed demand with varying service is rare.
    swapped = len({row[3] for row in numbers}) <= 2 < len({row[6] for row in numbers})
    return has_depot and in_order and not swapped


def read_facts(rows: list[Row], table: StopTable) -> None:
    """Take the capacity and fleet size from titles, a vehicle block or a sheet of settings."""
    lines = [
        [word for cell in row.cells for word in re.split(r"[\s:=：]+", cell_text(cell)) if word]  # noqa: RUF001
        for row in rows[:_TITLE_ROWS]
    ]
    facts: dict[str | None, str] = {}
    for above, words in pairwise([[], *lines]):
        if len(words) == 2 and all(map(readings, words)):
            named = [role_of(word) for word in above]
            order = -1 if named[:1] == ["capacity"] else 1
            if "capacity" in named or not any(named):
                facts["vehicles"], facts["capacity"] = words[::order]
        label: list[str] = []
        for word in words:
            if readings(word.rstrip(",;")):
                role = role_of(" ".join(label)) or role_of(" ".join(label[-1:]))
                facts.setdefault(role, word.rstrip(",;"))
            label = [] if readings(word.rstrip(",;")) else [*label, word]
    for upper, lower in pairwise(rows[:_TITLE_ROWS]):
        for heading, cell in zip(upper.cells, lower.cells, strict=False):
            if readings(cell):
                facts.setdefault(role_of(heading), cell_text(cell))
    # 1,500 is likelier to be a load with thousands than with three decimals.
    values = {role: max(readings(text).values()) for role, text in facts.items()}
    if table.capacity is None and "capacity" in values:
        table.capacity = (
            values["capacity"]
            if "," in facts["capacity"]
            else min(readings(facts["capacity"]).values())
        )
    if table.vehicles is None and values.get("vehicles", 0.5).is_integer():
        table.vehicles = int(values["vehicles"])
