"""Every form that a result can be saved in, by file extension."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from solver.files.exports import plain, summary
from solver.files.exports.excel import workbook
from solver.files.exports.plain import json_text
from solver.files.exports.report import plan_report
from solver.model.errors import InputError
from solver.model.result import Result


class Export(NamedTuple):
    label: str
    write: Callable[[Any], bytes]


def json_bytes(document: object) -> bytes:
    return json_text(document, indent=1, ensure_ascii=False, allow_nan=False).encode()


def _workbook(result: Result) -> bytes:
    shared = summary.summary_sheet, summary.routes_sheet, summary.stops_sheet
    return workbook([*(sheet(result) for sheet in shared), *summary.driver_sheets(result)])


def _csv(result: Result) -> bytes:
    # Excel reads UTF-8 only if it is marked.
    rows = plain.stop_rows(result.plan, result.problem.instance.units)
    return plain.csv_text(rows).encode("utf-8-sig")


PLAN_EXPORTS = {
    "xlsx": Export("Excel workbook", _workbook),
    "html": Export("HTML report", lambda result: plan_report(result).encode()),
    "csv": Export("CSV", _csv),
    "json": Export("JSON", lambda result: json_bytes(plain.result_json(result))),
    "geojson": Export("GeoJSON", lambda result: json_bytes(plain.geojson(result))),
    "sol": Export("VRPLIB solution", lambda result: plain.vrplib_solution(result.plan).encode()),
}


def export_for(path: Path, exports: Mapping[str, Export]) -> Export:
    """Also checks the folder, so that a long run is not lost to a slip in the path."""
    if (export := exports.get(path.suffix.lower().lstrip("."))) is None:
        raise InputError(f"Cannot write {path}: its name must end in .{', .'.join(exports)}.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    return export


def write_file(path: Path, data: bytes) -> None:
    """Whole or not at all, so that a kill never leaves half a file."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def write_result(result: Result, path: str | PathLike[str]) -> None:
    """Save as .xlsx, .html, .csv, .json, .geojson or .sol, by the path's extension."""
    write_file(Path(path), export_for(Path(path), PLAN_EXPORTS).write(result))
