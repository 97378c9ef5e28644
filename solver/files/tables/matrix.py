"""A user's own matrix of times or distances, matched to the stops."""

import numpy as np

from solver.files.tables.cells import readings
from solver.files.tables.options import Remarks, some
from solver.files.tables.table import Cell, Matrix, Row, cell_text
from solver.files.tables.values import proven_marks
from solver.model.travel import Floats


def looks_like_matrix(rows: list[Row]) -> bool:
    """Square, allowing for a title, with the same ids along both edges or zeros on the diagonal."""
    width = len(rows[-1].cells) if rows else 0
    if not 2 <= width <= len(rows) + 1 <= width + 4:
        return False
    ids = {row.cells[0] for row in rows[1 - width :]}
    if len(rows) >= width > 2 and ids == set(rows[-width].cells[1 - width :]):
        return True
    last = rows[-min(width - 1, 20) :]
    diagonal = [row.cells[width - len(last) + i :][:1] for i, row in enumerate(last)]
    return all(cell in ([], [""], ["-"], [0.0], ["0"], ["0.0"], ["0,0"]) for cell in diagonal)


def matched(
    matrix: Matrix, labels: list[list[str]], wanted: list[int], remarks: Remarks
) -> Floats | None:
    """The part for the `wanted` rows of the table. `labels` are all its ids, then all its names."""
    count = len(labels[0])
    if not isinstance(matrix.rows, list):
        if len(matrix.rows) == count:
            return np.asarray(matrix.rows, dtype=float)[np.ix_(wanted, wanted)]
        remarks.ask(f"{matrix.name} has {len(matrix.rows)} rows, but there are {count} stops.")
        return None
    located = _by_label(matrix, labels, wanted, remarks) or _by_order(
        matrix, count, wanted, remarks
    )
    if located is None:
        return None
    rows, columns = located
    cells = [[row.cells[c] if c < len(row.cells) else "" for c in columns] for row in rows]
    values = _numbers(cells)
    np.fill_diagonal(values, 0)
    if len(holes := np.argwhere(~(values >= 0))):
        ids = [labels[0][index] for index in wanted]
        named = [
            f"{ids[i]} to {ids[j]} (row {rows[i].number}, column {columns[j] + 1})"
            for i, j in holes[:8]
        ]
        remarks.ask(
            f"{matrix.name} has {len(holes):,} blank, negative or unreadable cells: "
            f"from {some(named)}. Fill them in."
        )
        return None
    return values


def _by_label(
    matrix: Matrix, labels: list[list[str]], wanted: list[int], remarks: Remarks
) -> tuple[list[Row], list[int]] | None:
    for start, header in enumerate(matrix.rows[:5]):
        body = matrix.rows[start + 1 :]
        row_of = {cell_text(row.cells[0]): row for row in body}
        names = [cell_text(cell) for cell in header.cells]
        # The corner cell may be missing, as in R's output.
        names = names if body and len(names) < len(body[0].cells) else names[1:]
        column_of = {name: place for place, name in enumerate(names, start=1)}
        for keys in labels:
            needed = [keys[index] for index in wanted]
            missing = [key for key in needed if key not in row_of or key not in column_of]
            if len(missing) > len(needed) / 2 or len(set(needed)) < len(needed):
                continue
            if missing:
                remarks.ask(f"{matrix.name} lacks a row or a column for {some(missing)}.")
            elif len(row_of) < len(body) or len(column_of) < len(names):
                remarks.ask(f"{matrix.name} has an id twice.")
            else:
                return [row_of[key] for key in needed], [column_of[key] for key in needed]
    return None


def _by_order(
    matrix: Matrix, count: int, wanted: list[int], remarks: Remarks
) -> tuple[list[Row], list[int]] | None:
    if any(question.text.startswith(matrix.name) for question in remarks.questions):
        return None
    if len(matrix.rows) != count or max(len(row.cells) for row in matrix.rows) > count:
        remarks.ask(
            f"{matrix.name} does not have the stops' ids along its first row and column, "
            f"nor is it {count} by {count} without them."
        )
        return None
    remarks.note(f"{matrix.name} has no ids, so it is taken in the order of the stops' rows.")
    return [matrix.rows[index] for index in wanted], wanted


def _numbers(cells: list[list[Cell]]) -> Floats:
    """NaN where a cell is not a finite number."""
    try:
        values = np.array(cells, dtype=float)
    except ValueError:
        mark = (
            "comma" if proven_marks(cell for row in cells for cell in row) == {"comma"} else "point"
        )
        values = np.array([[readings(cell).get(mark, np.nan) for cell in row] for row in cells])
    return np.where(np.isfinite(values), values, np.nan)


def schematic_positions(distance: Floats) -> Floats:
    """Points to draw when there is only a matrix (classical scaling on a sample of the sites)."""
    squared = ((distance + distance.T) / 2) ** 2
    sample = np.arange(0, len(squared), 1 + len(squared) // 200)
    among = squared[np.ix_(sample, sample)]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    strengths, axes = np.linalg.eigh(-centred / 2)
    scale = np.sqrt(np.maximum(strengths[-2:], 1e-9 * strengths[-1] + 1e-12))
    points: Floats = -(squared[:, sample] - among.mean(axis=0)) @ (axes[:, -2:] / scale) / 2
    return np.round(points[:, ::-1], 3)
