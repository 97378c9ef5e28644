"""Tables as an Excel workbook."""

import io
from collections.abc import Iterable
from numbers import Real

import xlsxwriter

from solver.files.exports.summary import Sheet

_UNROUNDED = ("Latitude", "Longitude", "x", "y")


def workbook(sheets: Iterable[Sheet]) -> bytes:
    """Text is always written as text, never as a formula or a link."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEF2F6"})
        decimals = book.add_format({"num_format": "#,##0.00"})
        for sheet in sheets:
            page = book.add_worksheet(sheet.title)
            for row, cells in enumerate([sheet.headings, *sheet.rows]):
                for column, cell in enumerate(cells):
                    if isinstance(cell, Real):
                        rounded = cell % 1 != 0 and sheet.headings[column] not in _UNROUNDED
                        page.write_number(row, column, cell, decimals if rounded else None)
                    elif cell:
                        page.write_string(row, column, str(cell), None if row else heading)
            page.freeze_panes(1, 0)
            page.autofit(500)
            page.set_landscape()
            page.fit_to_pages(1, 0)
    return file.getvalue()
