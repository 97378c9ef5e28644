import math
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from pytest import approx

from solver import ImpossibleError, InputError, NoPlanError, Prices, read_instance, solve
from solver.methods.registry import METHODS
from solver.model.plan import price_plan
from tests.support import on_a_line, optimum, problems, random_problem, solve_problem

PAPER_METHODS = ["hih", "hgacgh", "ga"]
BRIEF = {"ga": {"generations_per_customer": 20}, "hgacgh": {"population": 30}}
every_method = pytest.mark.parametrize("method", METHODS)


def briefly(method):
    return {"method": method, "settings": BRIEF.get(method)}


@pytest.mark.parametrize("method", PAPER_METHODS)
@settings(max_examples=40)
@given(problem=problems(most=5))
def test_no_plan_beats_brute_force(method, problem):
    try:
        result = solve_problem(problem, **briefly(method))
    except ImpossibleError:
        assert optimum(problem) == math.inf
    except NoPlanError:
        assert problem.instance.vehicles or optimum(problem) == math.inf
    else:
        assert result.plan == price_plan(problem, result.plan.tours)
        assert result.plan.cost.total >= optimum(problem) * (1 - 1e-9)


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_most_tiny_problems_are_solved_to_the_optimum(method):
    tiny = [one for seed in range(40) if optimum(one := random_problem(seed, 5)) < math.inf]
    # Filled routes are never short, so HIH needs both its ways of closing one to reach every plan.
    ways = [{"fill_routes": fill} for fill in (True, False)] if method == "hih" else [BRIEF[method]]
    costs = [
        min(solve_problem(problem, method=method, settings=way).plan.cost.total for way in ways)
        for problem in tiny
    ]
    hits = sum(cost == approx(optimum(problem)) for cost, problem in zip(costs, tiny, strict=True))
    assert hits >= 0.85 * len(tiny) > 20


@every_method
def test_the_seed_decides_the_plan_and_the_history_is_whole(method):
    instance, updates = read_instance("R102", customers=8 if method == "mip" else 25), []
    result = solve(instance, seed=4, progress=updates.append, **briefly(method))
    assert result.plan == solve(instance, seed=4, **briefly(method)).plan
    assert result.ending == "finished"
    assert tuple(update.progress for update in updates) == result.history
    assert (updates[-1].plan, updates[-1].share_done) == (result.plan, 1)
    for earlier, later in pairwise(result.history):
        assert later.best_cost <= (earlier.best_cost or math.inf)
        assert later.seconds >= earlier.seconds
        assert later.round >= earlier.round


@pytest.mark.parametrize("method", ["hih", "hgacgh"])
def test_column_generation_reports_its_lp_columns_and_reductions(method):
    history = solve(read_instance("R101", customers=40), **briefly(method)).history
    whole_problem = [line.lp_value for line in history if line.lp_value and not line.reductions]
    assert all(later <= earlier + 1e-3 for earlier, later in pairwise(whole_problem))
    assert whole_problem[-1] < 0.9 * whole_problem[0]
    assert history[-1].columns_added > 100
    assert history[-1].reductions > 0


@pytest.mark.parametrize("method", PAPER_METHODS)
@pytest.mark.parametrize("updates_allowed", [0, 3])
def test_a_stopped_run_returns_its_best_whole_plan(r101, method, updates_allowed):
    seen = []
    result = solve(
        r101.instance,
        method=method,
        progress=seen.append,
        stop=lambda: len(seen) >= updates_allowed,
    )
    assert result.ending == "stopped"
    assert len(seen) <= updates_allowed + 2
    assert len(result.plan.stops) == 100
    assert result.plan.cost.total == min(update.progress.best_cost for update in seen)


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_no_time_at_all_still_gives_a_plan(r101, method):
    result = solve(r101.instance, method=method, time_limit=1e-9)
    assert (result.ending, len(result.plan.stops)) == ("time limit", 100)


@every_method
def test_zero_prices_one_customer_and_duplicate_places(method):
    free = Prices(voc=0, fixed_cost=0, early_multiplier=0, late_multiplier=0)
    assert solve(read_instance("R101", customers=8), free, **briefly(method)).plan.cost.total == 0
    for count in (1, 4):
        plan = solve(on_a_line(*[{"x": 5}] * count), **briefly(method)).plan
        assert plan.cost.total == approx(10417.5 + 10 * 14.02)


@every_method
def test_a_binding_fleet_limit_is_kept(method):
    # Alone, each costs 10. Together, the second is 10 minutes late at 1 a minute.
    instance = on_a_line({"x": 5, "closes": 5}, {"x": -5, "closes": 5})
    prices = Prices(voc=1, fixed_cost=0, late_multiplier=1)
    assert solve(instance, prices, **briefly(method)).plan.cost.total == 20
    assert solve(replace(instance, vehicles=1), prices, **briefly(method)).plan.cost.total == 30


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_no_plan_within_the_fleet_is_not_called_impossible(method):
    instance = on_a_line({"x": 5, "closes": 5}, {"x": -5, "closes": 5}, vehicles=1)
    with pytest.raises(NoPlanError, match=r"within the fleet limit of 1\. .* uses 2 vehicles"):
        solve(instance, hard_windows=True, **briefly(method))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "magic"}, "no method 'magic'"),
        ({"seed": -1}, "seed must not be negative"),
        ({"time_limit": 0}, "time limit must be above 0"),
        ({"time_limit": math.nan}, "time limit must be a finite"),
        ({"method": "ga", "settings": {"size": 1}}, "no setting 'size'"),
        ({"method": "ga", "settings": {"population": 1}}, "population must be at least 2"),
        ({"method": "ga", "settings": {"population": 2.5}}, "must be a whole number"),
        ({"method": "hih", "settings": {"fill_routes": 3}}, "must be true or false"),
    ],
)
def test_bad_options(r101, options, message):
    with pytest.raises(InputError, match=message):
        solve(r101.instance, **options)
