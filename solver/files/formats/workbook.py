"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook

from solver.files.tables.layout import find_table, header_score, read_facts
from solver.files.tables.matrix import looks_like_matrix
from solver.files.tables.options import Question, UnsettledError, some
from solver.files.tables.table import MOST_ROWS, Cell, Matrix, Row, StopTable, check_size
from solver.files.tables.vocabulary import means
from solver.model.errors import InputError

MOST_UNPACKED_BYTES = 100 * 2**20
_MOST_CELLS = 30_000_000
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FAR_CELL = re.compile(
    rb'<c r="([A-Z]{3})?[A-Z]{0,2}(\d{5,})?\d{0,4}"(?(1)|(?(2)|(?!)))[^>]*(?<!/)>'
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes, name: str, wanted: str | None) -> StopTable:
    sheets = workbook_rows(data)
    names = list(sheets)
    if wanted is None:
        chosen = max(names, key=lambda sheet: _promise(sheets[sheet]))
    elif wanted in sheets:
        chosen = wanted
    elif wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        chosen = names[int(wanted) - 1]
    else:
        raise UnsettledError(
            [Question(f"There is no sheet {wanted}, only {some(names)}.", ("sheet",))]
        )
    table = find_table(sheets[chosen], name)
    table.sheets = names
    if len(names) > 1:
        table.notes.append(f"The stops are from the sheet {chosen}, of {some(names)} (--sheet).")
    for sheet, rows in sheets.items():
        if sheet == chosen:
            continue
        if looks_like_matrix(rows):
            table.matrices[sheet] = Matrix(f"The sheet {sheet}", rows)
            # Only ids show that a matrix belongs to these stops, so only then is it used unasked.
            has_ids = len(rows) > len(table.rows)
            for kind in ("time_matrix", "distance_matrix"):
                if has_ids and means(kind, sheet):
                    setattr(table, kind, sheet)
        elif len(rows) <= 20:
            read_facts(rows, table)
    return table


def _promise(rows: list[Row]) -> tuple[int, bool, bool]:
    return max(map(header_score, rows[:40])), not looks_like_matrix(rows), len(rows) > 5


def workbook_rows(data: bytes) -> dict[str, list[Row]]:
    """The rows that are not empty, of each sheet that has any."""
    try:
        if data.startswith(_ZIP):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: _rows(book, name) for name in book.sheet_names}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine is not an Exception
        raise InputError(
            "The file is not a workbook that can be read: it is damaged, protected by a password, "
            "or another kind of archive."
        ) from None
    if not any(sheets.values()):
        raise InputError("The workbook is empty.")
    return {name: rows for name, rows in sheets.items() if rows}


def _check_archive(data: bytes) -> None:
    """Calamine lays a sheet out in full, so one far-off cell could take gigabytes."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than the limit of {MOST_UNPACKED_BYTES // 2**20} MB."
            )
        for entry in archive.infolist():
            if not entry.filename.endswith(".xml"):
                continue
            try:
                content = archive.read(entry)
            except zlib.error:
                raise zipfile.BadZipFile from None
            if b"<!ENTITY" in content:
                raise InputError("The workbook declares XML entities, which are not read.")
            for far in _FAR_CELL.finditer(content):
                if far[2] or far[1] > b"GNF":
                    check_size(MOST_ROWS + 1)


def _rows(book: CalamineWorkbook, name: str) -> list[Row]:
    sheet = book.get_sheet_by_name(name)
    if sheet.height * sheet.width > _MOST_CELLS:
        check_size(MOST_ROWS + 1)
    rows, first = [], sheet.start[0] + 1 if sheet.start else 1
    for number, values in enumerate(sheet.to_python(), start=first):
        cells = [value if type(value) is float else _cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(number, cells))
            check_size(len(rows))
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, datetime) and value.year <= 1904:
        # A time of 24:00 or later, which Excel keeps as a day just after its epoch.
        value = value - datetime(1899, 12, 31)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(value, date):
        return value.strftime("%Y-%m-%d %H:%M:%S")
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
