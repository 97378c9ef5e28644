import csv
import json
from pathlib import Path

from solver import read_instance, solve
from solver.files.writing import csv_text, result_json, stop_rows
from tests.support import on_a_line

VERSION_1 = json.loads((Path(__file__).parent.parent / "fixtures/plan-v1.json").read_text())


def fields(value, prefix=""):
    if isinstance(value, list):
        return fields(value[0], prefix)
    if isinstance(value, dict):
        return {name for key in value for name in fields(value[key], f"{prefix}/{key}")}
    return {prefix}


def test_json_keeps_every_field_of_version_1():
    written = result_json(solve(read_instance("R101", customers=3), method="hih"))
    assert fields(written) >= fields(VERSION_1)
    assert written["cost"] == VERSION_1["cost"]


def test_a_formula_like_id_stays_text_in_csv():
    plan = solve(on_a_line({"x": 1, "id": "=1+1"}), method="hih").plan
    (row,) = csv.DictReader(csv_text(stop_rows(plan)).splitlines())
    assert (row["customer"], row["arrival"]) == ("'=1+1", "1.0")
