"""Which row is the depot."""

from solver.files.tables.options import some
from solver.files.tables.table import cell_text
from solver.files.tables.values import Columns, Values
from solver.files.tables.vocabulary import marks_depot, means, mentions


def find_depots(columns: Columns, ids: list[str], demands: Values, closes: Values) -> list[int]:
    """Rows' indices: the depot first, then any carriers' own. Empty if it is given by position."""
    table, options, remarks = columns.table, columns.options, columns.remarks
    names = [cell_text(cell) for cell in table.column("name")]
    carriers = table.column("carrier")
    rows = range(len(table.rows))
    marked = [i for i, cell in enumerate(table.column("depot")) if marks_depot(cell_text(cell))]
    if options.depot_at:
        return []
    if options.depot is not None:
        wanted = str(options.depot).strip()
        chosen = [i for i in rows if ids[i] == wanted] or [i for i in rows if names[i] == wanted]
        if len(chosen) != 1:
            remarks.ask(f"{len(chosen) or 'No'} rows have the id or name {wanted}.", "depot")
        return chosen[:1] + [i for i in marked if carriers[i] and i not in chosen]

    idle = [index for index in rows if not demands[index]]
    has_demands = len(idle) < len(rows)
    called = mentions if has_demands else means
    day = max((value for value in closes if value is not None), default=None)
    clues = {
        "it is marked so": marked,
        "it is called so": [
            i for i in idle if called("depot", names[i]) or called("depot", ids[i])
        ],
        "it alone has no demand": idle if has_demands and len(idle) == 1 else [],
        "its id is 0 and it has no demand": [i for i in idle if ids[i] == "0"],
        "it comes first, has no demand and closes last": [0]
        * (0 in idle and day is not None and closes[0] == day and has_demands),
    }
    why, found = next(((why, found) for why, found in clues.items() if found), ("", []))
    found = sorted(found, key=lambda index: carriers[index] != "")
    if not found:
        remarks.ask(
            "No row is marked as the depot, or stands out as one by having no demand.",
            *("depot", "depot_at"),
        )
    elif len({carriers[index] for index in found}) < len(found):
        numbers = some([table.rows[index].number for index in found])
        remarks.ask(f"There can be one depot, but these rows look like one: {numbers}.", "depot")
    else:
        row = f"{table.row_word.lower()} {table.rows[found[0]].number}"
        remarks.note(f"The depot is {row} (id {ids[found[0]]}), because {why}.")
    return found
