import math
from dataclasses import replace

import pytest
from hypothesis import given

from solver import ImpossibleError, InputError, Matrices, Prices
from solver.model.obstacles import check_possible
from solver.model.problem import Problem
from tests.support import on_a_line, optimum, problems


@pytest.mark.parametrize("name", ["voc", "fixed_cost", "early_multiplier", "late_multiplier"])
@pytest.mark.parametrize("value", [-0.01, math.nan, math.inf, 1e300, "3"])
def test_bad_prices(name, value):
    with pytest.raises(InputError, match="must"):
        Prices(**{name: value})


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (on_a_line, "no customers"),
        (lambda: on_a_line({"x": 1}, capacity=0), "capacity must be above 0"),
        (lambda: on_a_line({"x": 1}, vehicles=0), "vehicles must be at least 1"),
        (lambda: on_a_line({"x": math.nan}), "Customer 1: x must be a finite"),
        (lambda: on_a_line({"x": 1, "demand": -1}), "Customer 1: the demand must not be negative"),
        (lambda: on_a_line({"x": 1}, {"x": 2, "id": 1}), "id 1 is used 2 times"),
        (lambda: on_a_line({"x": 1}).first(2), "2 customers were asked for, but line has 1"),
        (lambda: Matrices([[0, -1], [1, 0]]), "from site 0 to site 1"),
        (lambda: Matrices([[0, 1]]), "must be square"),
        (lambda: replace(on_a_line({"x": 1}), travel=Matrices([[0]])), "1 rows for 2 sites"),
    ],
)
def test_bad_instances(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_every_obstacle_names_its_customers():
    instance = on_a_line(
        {"x": 1, "demand": 11},
        {"x": 1, "opens": 9, "closes": 8},
        {"x": 10, "opens": 85, "service": 6},
        {"x": 30, "closes": 20},
        {"x": 50},
        capacity=10,
        closes=100,
        vehicles=1,
    )
    with pytest.raises(ImpossibleError) as caught:
        check_possible(Problem(instance, hard_windows=True))
    assert caught.value.faults == (
        "Demand is above the vehicle capacity of 10: customer 1 (demand 11).",
        "The window closes before it opens: customer 2 (opens 9, closes 8).",
        "No vehicle can serve and be back before the depot closes at 100: "
        "customer 3 (back at 101 at the soonest).",
        "No vehicle can arrive by the latest time allowed: "
        "customer 4 (reached at 30 at the soonest, allowed until 20).",
        "Too few vehicles: the total demand of 15 needs at least 2 of capacity 10, "
        "and the fleet limit is 1.",
    )


@given(problems(most=5))
def test_impossible_is_said_only_when_brute_force_agrees(problem):
    try:
        check_possible(problem)
        said_impossible = False
    except ImpossibleError:
        said_impossible = True
    assert not said_impossible or optimum(problem) == math.inf
