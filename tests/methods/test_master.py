"""The rough column generation that guides the walks of `best`."""

import math
from dataclasses import replace
from functools import cache
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from solver import read_instance, solve
from solver.kernels.network import build_network
from solver.kernels.proof.beam_search import find_routes, new_beam
from solver.kernels.route_pool import new_pool, routes_from
from solver.kernels.search.timing import fleet_of
from solver.methods.best import tuning
from solver.methods.best.column_generation import ColumnGeneration
from solver.methods.best.diving import rivals_of_doubtful_legs
from solver.methods.best.errand import Errand
from solver.methods.best.fleet_sizes import FleetSizes
from solver.methods.best.master import Master, Step
from solver.methods.best.walk import Found
from solver.methods.route_arcs import off_the_graph
from solver.methods.warm_up import COLUMNS, warm_up
from solver.model.plan import price_plan
from solver.model.problem import Problem
from solver.model.route import as_itinerary
from solver.programs.duals import Duals
from tests.methods.test_pricing import random_duals
from tests.support import feasible_routes, model_cost, problems

GO_ON = np.zeros(1, np.bool_)


def beam_routes(problem, duals, below, vehicle_price=0.0, width=10):
    net, pool = build_network(problem), new_pool(problem.customer_count + 1, 1000, 8)
    beam = new_beam(net, duals.customers, duals.cuts, vehicle_price, 48, width)
    find_routes(net, beam, below, pool)
    return pool.filled()


@given(problems(3, 7), st.integers(0, 10**6), st.sampled_from([1, 10]))
def test_the_beam_finds_only_sound_routes_below_the_limit(problem, seed, width):
    duals, scale = random_duals(problem, Random(seed)), float(problem.dedicated_cost.mean()) or 1.0
    routes = beam_routes(problem, duals, 0.2 * scale, 0.1 * scale, width)
    assert (duals.reduced_costs(routes) < 0.300001 * scale).all()
    for route, cost in enumerate(routes.costs):
        tour = routes.tour(route)
        assert len(set(tour)) == len(tour)
        assert cost == approx(model_cost(problem, tour))


def test_on_a_few_customers_the_beam_finds_the_least_reduced_cost():
    problem = Problem(read_instance("R102", customers=6))
    every = routes_from(feasible_routes(problem))
    for seed in range(10):
        duals = random_duals(problem, Random(seed))
        full_memory = {replace(cut, memory=None): one for cut, one in duals.charges.items()}
        duals = Duals(duals.customers, full_memory)
        found = beam_routes(problem, duals, math.inf)
        assert duals.reduced_costs(found).min() == approx(duals.reduced_costs(every).min())


def test_a_dive_bars_the_routes_that_pass_by_a_doubtful_leg():
    used = routes_from({(1, 2): 0.5, (1,): 0.5, (2,): 0.5, (3, 4): 1.0})
    rivals = rivals_of_doubtful_legs(used, 5, np.random.default_rng(0))
    tours = [(1, 2), (3, 1, 2, 4), (4, 3), (1,), (2,), (2, 1), (1, 3, 2), (3, 1)]
    barred = off_the_graph(routes_from(dict.fromkeys(tours, 0.0)), ~rivals)
    assert barred.tolist() == [False] * 3 + [True] * 5
    whole = routes_from({(1, 2): 1.0, (3, 4): 1.0})
    assert not rivals_of_doubtful_legs(whole, 5, np.random.default_rng(0)).any()


@cache
def lone_trips():
    problem = Problem(read_instance("R101", customers=25))
    costs = {(one,): model_cost(problem, (one,)) for one in range(1, 26)}
    return problem, routes_from(costs), Found([*map(as_itinerary, costs)], sum(costs.values()))


def test_from_lone_trips_a_master_reaches_the_optimum_and_comes_back_from_its_dives(monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_STEPS", 1)
    monkeypatch.setattr(tuning, "CUTS_A_SITE", 0)
    problem, routes, alone = lone_trips()
    master = Master(build_network(problem), 4, alone, leg=200.0, seed=0)
    costs, dived = [], []
    for _ in range(10):
        master.latest = step = master.advance(routes, alone.cost, GO_ON)
        dived.append(bool(master._barred.any()))
        if step.found:
            assert step.found.cost == approx(price_plan(problem, step.found.routes).cost.total)
            costs.append(step.found.cost)
        assert step.floor <= step.value < 66_664.857
    assert min(costs) == approx(66_664.856)
    assert not all(dived[dived.index(True) :])


def test_a_halted_master_offers_nothing():
    problem, routes, alone = lone_trips()
    master = Master(build_network(problem), 4, alone, leg=200.0, seed=0)
    assert master.advance(routes, alone.cost, ~GO_ON) == Step({}, math.inf, math.inf)


@pytest.mark.parametrize(("values", "chosen"), [((90, 95), 4), ((95, 90), 5), ((100, 101), None)])
def test_effort_goes_to_the_size_whose_lp_is_lowest_unless_none_can_win(values, chosen):
    net, sizes = build_network(lone_trips()[0]), FleetSizes(range(4, 6))
    columns, errands = ColumnGeneration(net, sizes, seed=0), []
    for size, value in zip((4, 5), values, strict=True):
        sizes.note(Found([as_itinerary((1,))] * size, 100.0))
        errands.append(Errand([], fleet_of(net), size, tuning.PAPER.full, 1000, sizes[size]))
        master = columns.instead_of(errands[-1], 1.0, 1000, math.inf).master
        master.latest = Step({(1,): 1.0}, value, value)
    for errand in errands:
        instead = columns.instead_of(errand, 1.0, 1000, math.inf)
        assert (instead and instead.slots) == chosen
        assert not (instead and instead.master)  # both are still busy


def test_a_search_that_generates_columns_takes_the_same_course_on_any_number_of_cores(monkeypatch):
    warm_up(COLUMNS)  # or its toy's step would be noted
    steps, advance = [], Master.advance

    def noted(*arguments):
        step = advance(*arguments)
        steps[-1].append((step.value, sorted(step.guide.items())))
        return step

    monkeypatch.setattr(Master, "advance", noted)
    for name, value in {"FEWEST_PRICED": 1, "STEP_EFFORT": 0.2, "FIRST_STEPS": 2}.items():
        monkeypatch.setattr(tuning, name, value)
    results = []
    for workers in (1, 2):
        steps.append([])
        results.append(
            solve(read_instance("R101", customers=40), iterations=45_000, workers=workers)
        )
    assert len(steps[0]) > 2
    assert sorted(steps[0]) == sorted(steps[1])
    assert results[0].plan.itineraries == results[1].plan.itineraries
    assert results[0].history[-1].round == 45_000
