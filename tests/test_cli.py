import json
import sys

import pytest
from pytest import approx

from solver import Prices, read_instance
from solver.cli import main
from solver.model.plan import price_plan
from solver.model.problem import Problem


@pytest.fixture
def vrpstw(monkeypatch, capsys):
    def run(line):
        monkeypatch.setattr(sys, "argv", ["vrpstw", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


def test_json_is_alone_on_standard_output_and_priced_as_asked(vrpstw):
    code, out, errors = vrpstw(
        "solve R102 --method hih --customers 15 --voc 2 --fixed-cost 50 --early-multiplier 3 "
        "--late-multiplier 4 --capacity 60 --hard-windows --setting first-rounds=5 --json"
    )
    written = json.loads(out)
    prices = Prices(voc=2, fixed_cost=50, early_multiplier=3, late_multiplier=4)
    problem = Problem(read_instance("R102", customers=15, capacity=60), prices, hard_windows=True)
    cost = price_plan(problem, [route["customers"] for route in written["routes"]]).cost
    assert written["cost"] == approx({**cost.parts, "total": cost.total})
    assert (code, written["lower_bound"], written["proven_optimal"]) == (0, None, False)
    assert "HIH" in errors


def test_summary(vrpstw):
    code, out, _ = vrpstw("solve R101 --customers 1 --method hih")
    assert code == 0
    assert "10,843.7 JPY" in out  # 10,417.5 + 2 × 15.2 × 14.02


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("solve nowhere.txt", 2, "no file or sample called nowhere.txt"),
        ("solve R101 --voc -1", 2, "must not be negative"),
        ("solve R101 --voc nan", 2, "must be a finite number"),
        ("solve R101 --voc cheap", 2, "--voc"),
        ("solve R101 --customers 101", 2, "R101 has 100"),
        ("solve R101 --capacity 40", 2, "customer 85 (demand 41)"),
        ("sweep R101 --vary colour=1", 2, "cannot be swept"),
        ("sweep R101 --vary voc=1,-1", 2, "must not be negative"),
        ("site R101 --at 5", 2, "X,Y"),
        ("solve R101 --setting population", 2, "NAME=VALUE"),
        ("solve R101 --customers 10 --vehicles 1 --method hih", 1, "within the fleet limit of 1"),
    ],
)
def test_failures_are_messages(vrpstw, line, code, message):
    ended_with, out, errors = vrpstw(line)
    assert (ended_with, out) == (code, "")
    assert message in errors


def test_inspect_reports_a_missing_capacity_as_null(vrpstw, tmp_path):
    (tmp_path / "stops").write_text("x;y;Bedarf\n0;0;0\n3;4;2,5\n")
    code, out, _ = vrpstw(f"inspect {tmp_path / 'stops'} --json")
    facts = json.loads(out)
    assert (code, facts["customers"], facts["total_demand"], facts["capacity"]) == (0, 1, 2.5, None)
    assert any("no time windows" in note for note in facts["notes"])


def test_generate_solve_save_and_check(vrpstw, tmp_path):
    stops, plan = tmp_path / "stops.xlsx", tmp_path / "plan.sol"
    assert vrpstw(f"generate {stops} --customers 8")[0] == 0
    _, solved, _ = vrpstw(f"solve {stops} --prove -o {plan} --json")
    code, checked, _ = vrpstw(f"check {stops} {plan} --json")
    assert json.loads(solved)["proven_optimal"]
    assert (code, json.loads(checked)["cost"]) == (0, json.loads(solved)["cost"])
    plan.write_text("1 2 3")
    code, checked, _ = vrpstw(f"check {stops} {plan}")
    assert code == 1
    assert "No route serves customers 4, 5, 6, 7 and 8" in checked


def test_sweep_meets_the_proven_optima_and_never_falls(vrpstw):
    _, out, _ = vrpstw("sweep R101 --customers 50 --vary late-multiplier=1,2,5,10,20 --json")
    totals = [one["cost"]["total"] for one in json.loads(out)]
    assert totals == sorted(totals)
    assert totals == approx([91_420.5, 97_336.9, 108_541.0, 115_320.3, 120_830.1], rel=1e-3)


def test_site_keeps_the_order_asked_and_reports_an_impossible_one(vrpstw):
    _, out, _ = vrpstw("site R101 --customers 6 --at 900,900 --at 35,35,7 --workers 1 --json")
    far, today = json.loads(out)
    assert (far["cost"], today["extra_cost"]) == (None, 7)
    assert "before the depot closes" in far["reason"]


def test_cooperate_saves_a_study_that_reruns_the_same(vrpstw, tmp_path):
    file = tmp_path / "study.json"
    _, out, _ = vrpstw(f"cooperate R101 --customers 9 --carriers 3 --workers 1 -o {file} --json")
    first, again = json.loads(out), json.loads(vrpstw(f"study {file} --workers 1 --json")[1])
    assert sum(one["share"] for one in first["carriers"]) == approx(first["joint"]["cost"]["total"])
    assert (again["carriers"], again["joint"]["routes"]) == (
        first["carriers"],
        first["joint"]["routes"],
    )


def test_compare_prints_verdicts(vrpstw):
    code, out, _ = vrpstw(
        "compare R101 --customers 6 --scenario congestion --scenario shift=0 --prove --workers 1"
    )
    assert code == 0
    assert "no difference" in out
