"""What the columns hold: the user's say in it, and whether it is enough."""

from dataclasses import replace

from solver.files.tables.options import ReadOptions, Remarks, some
from solver.files.tables.table import StopTable
from solver.files.tables.vocabulary import ROLES, role_of, squash
from solver.model.errors import InputError


def uses_matrix(table: StopTable, options: ReadOptions) -> bool:
    return any(one.time_matrix or one.distance_matrix for one in (table, options))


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


def check_columns(table: StopTable, options: ReadOptions, remarks: Remarks) -> None:
    roles = set(table.roles)
    placed = {"x", "y"} <= roles or {"latitude", "longitude"} <= roles
    placed |= bool(roles & {"position", "lat_lon", "lon_lat"})
    has_matrix = uses_matrix(table, options)
    if not table.rows:
        remarks.ask("The table has no rows.")
    elif not placed and not has_matrix:
        known = (
            f"The headers are {some(table.headers, 15)}." if any(roles) else "No header is known."
        )
        remarks.ask(
            f"It is not clear which of the {len(table.headers)} columns hold the coordinates, "
            f"demand and times. {known}",
            "columns",
        )
    for role in roles - {None}:
        if table.roles.count(role) > 1:
            remarks.ask(f"More than one column is given as {role}.", "columns")
    remarks.check()
    unused = [
        header
        for place, (header, role) in enumerate(zip(table.headers, table.roles, strict=True))
        if role is None and any(row.cells[place] != "" for row in table.rows)
    ]
    if unused:
        remarks.note(f"Columns left out: {some(unused, 15)}. Assign any that matter (--columns).")
