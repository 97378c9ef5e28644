"""Pricing without labels, in buckets of time and load or by q-routes, against all true routes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from solver import Instance, Prices, Site, VehicleType
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import (
    BY_BUCKETS,
    Columns,
    Usage,
    heaviest_trips,
    itinerary_of,
    paths_of,
)
from solver.methods.proof.fleet.dynamic_neighbourhoods import forbidding_dearest_cycles
from solver.methods.proof.fleet.held_karp import members_of_sets
from solver.methods.proof.fleet.pricing import Pricer, Rigour
from solver.methods.proof.fleet.q_routes import whole_weights
from solver.methods.proof.fleet.relaxation import SHIFTS, STARTS, TOLLS, Limit, Relaxation
from solver.methods.proof.fleet.rows import Rewards
from solver.model.problem import Problem
from solver.model.route import Itinerary
from solver.model.schedule import schedule
from tests.methods.fleet_enumeration import (
    SEEDS,
    at_most,
    close_to,
    labeller,
    mixed_rules,
    random_prizes,
    random_tolls,
    reduced_costs,
    true_columns,
    types_of,
)

WAYS = "time", "time and load", "load", "fine time and load"
LEVELS = {"time and load": tuning.LEVELS, "fine time and load": tuning.FINE_LEVELS}


def pricer_by(way, own, neighbours):
    pricer = Pricer(own, labeller())
    pricer.buckets.blocks *= way != "load"
    levels = LEVELS.get(way, 1)
    pricer.relaxation = replace(Relaxation.nearest((), own.remoteness(), neighbours), levels=levels)
    return pricer


def true_shifts(problem, pricer, path):
    """A route's entries for the marks, from its times by the model."""
    route, vehicle = schedule(problem, itinerary_of(pricer.own.kind, path)), pricer.own.vehicle
    leaves, shifts = route.departure - vehicle["opens"], pricer.buckets.shifts
    early = shifts.early[int(leaves / shifts.minutes)]
    late = shifts.late(np.array([leaves - vehicle["loading"] + route.duty]))[0]
    assert (early + late <= 1).all()
    return np.append(early + late - 1, early)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_relaxation_overprices_a_route_that_is_left_no_other_way(seed):
    problem, random = mixed_rules(seed, 6), np.random.default_rng(seed)
    for own, follows in types_of(problem):
        pricers, columns = [pricer_by(way, own, 6) for way in WAYS], true_columns(problem, own)
        for turn, place in enumerate(random.permutation(len(columns.costs))[:12]):
            pricer, path, cost = (
                pricers[turn % len(WAYS)],
                columns.paths[place],
                columns.costs[place],
            )
            prizes, only, excess = np.zeros(follows.shape), 0 * follows > 0, columns.excess.copy()
            for leg in pairwise(columns.tours[place]):
                only[leg] = follows[leg]
            prizes[path[:-1], path[1:]] = random.choice([2, 1e3]) * cost * (path[1:] > 0)
            tolls = random.random(TOLLS) * cost * random.choice([0, 0.1]) * pricer.averaged
            tolls[STARTS] *= random.choice([-1, 1], tuning.MARKS)
            if pricer.knows_shifts:
                excess[place, SHIFTS] = true_shifts(problem, pricer, path)
            rewards = Rewards(prizes, tolls)
            true = cost - rewards.earned(columns.paths, excess)[place]
            assert at_most(pricer.price(rewards, only, Rigour.EXACT)[0], true, problem)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_relaxation_finds_its_own_best_route_and_no_true_one_is_better(seed):
    problem, random = mixed_rules(seed, 6), np.random.default_rng(seed)
    for own, follows in types_of(problem):
        for way in WAYS:
            prizes = random_prizes(problem, own.kind, random)
            pricer = pricer_by(way, own, random.integers(0, 5))
            tolls = random_tolls(random, prizes[0]) * pricer.averaged
            rewards = Rewards.by_customer(prizes)._replace(tolls=tolls)
            least, found = pricer.price(rewards, follows, Rigour.EXACT)
            assert at_most(least, reduced_costs(problem, own.kind, prizes).min(), problem)
            reduced = found.costs - rewards.earned(found.paths, found.excess)
            rounding = 1e-2 * prizes.max() + 1e-3 * found.costs.max(initial=0) + 1e-9
            assert reduced.min(initial=np.inf) == approx(least, rel=1e-2, abs=rounding)
            if pricer.knows_shifts:
                levels = pricer.relaxation.levels
                assert (heaviest_trips(own.load_levels(levels), found.paths) < levels).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_uneven_neighbourhoods_only_raise_the_bound_and_keep_every_true_route(seed):
    problem, random = mixed_rules(seed, 6), np.random.default_rng(seed)
    for own, follows in types_of(problem):
        pricer, prizes = (
            pricer_by("time and load", own, 0),
            random_prizes(problem, own.kind, random),
        )
        true, bounds = reduced_costs(problem, own.kind, prizes).min(), []
        for _ in range(3 * pricer.knows_shifts):
            least, found = pricer.price(Rewards.by_customer(prizes), follows, Rigour.EXACT)
            assert at_most(max(bounds, default=least), least + 1e-3 * prizes.max(), problem)
            assert at_most(least, true, problem)
            bounds.append(least)
            pricer.forbid_dearest_cycles(Usage(found, random.random(len(found.costs))), prizes, 0)


def test_memory_goes_first_to_the_cycle_that_earns_most_for_each_state():
    paths = paths_of([Itinerary(0, ((1, 2, 1),)), Itinerary(0, ((3, 4, 5, 3),))])
    used = Usage(Columns.of(0, paths, np.zeros(2), np.zeros((2, TOLLS)), BY_BUCKETS), np.ones(2))
    loose = Relaxation(frozenset(), ((), *((one,) for one in range(1, 6))))
    prizes = np.array([0, 10, 0, 30, 0, 0])  # 10 for one state, and 30 for two

    def allowed(room, least):
        return forbidding_dearest_cycles(loose, used, prizes, room, least).allows(paths).tolist()

    assert allowed(3, 0) == [False, False]
    assert allowed(2, 0) == allowed(3, 12) == [True, False]
    assert allowed(1, 0) == [False, True]
    assert allowed(3, 15) == [True, True]


def three_orders(service, trips):
    """Of 6 each, for a van that holds 10. They are a minute apart, and 10 from the depot."""
    sites = [Site(i, 10, i - 2, opens=0, closes=100, demand=6, service=service) for i in (1, 2, 3)]
    fleet = [VehicleType("van", capacity=10, trips=trips)]
    instance = Instance("three", Site(0, 0, 0, opens=0, closes=100), sites, fleet=fleet)
    return Problem(instance, Prices(voc=1, fixed_cost=0))


@pytest.mark.parametrize(("way", "service", "trips"), [("time and load", 5, 3), ("load", 0, 1)])
def test_counting_load_makes_each_order_a_trip_of_its_own(way, service, trips):
    problem = three_orders(service, trips)
    [(own, follows)] = types_of(problem)
    pricer, prizes = pricer_by(way, own, 2), np.array([0, 30.0, 30, 30])
    pricer.relaxation = replace(pricer.relaxation, neighbours=((1, 2, 3),) * 4)
    least, found = pricer.price(Rewards.by_customer(prizes), follows, Rigour.EXACT)
    assert (own.fullest(Limit.WEIGHT, found.paths) <= 1).all()
    assert least == approx(reduced_costs(problem, 0, prizes).min(), abs=0.01)


def test_with_no_buckets_or_windows_q_routes_come_first(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_BLOCKS", 1)
    problem = three_orders(0, 1)
    [(own, follows)] = types_of(problem)
    pricer, prizes = Pricer(own, labeller()), np.array([0, 30.0, 25, 40])
    assert not pricer.uses_labels
    least = pricer.price(Rewards.by_customer(prizes), follows, Rigour.EXACT)[0]
    assert least == close_to(reduced_costs(problem, 0, prizes).min(), problem)


@pytest.mark.parametrize("seed", range(20))
def test_whole_weights_let_every_load_that_fits_fit(seed):
    random, sets = np.random.default_rng(seed), members_of_sets(10)
    shares = random.random(10) ** random.choice([1, 8]) * (random.random(10) < 0.8)
    shares = np.round(shares, random.choice([1, 9])) * random.choice([0, 0.1, 1, 1])
    weights, room = whole_weights(shares)
    assert weights.min() >= 1
    assert (sets @ weights)[sets @ shares <= 1].max() <= room <= tuning.LEVELS_WITHOUT_CLOCK + 10


def test_whole_weights_are_exact_where_orders_are_whole():
    weights, room = whole_weights(np.array([3, 50, 41, 27]) / 97)
    assert (weights.tolist(), room) == ([3, 50, 41, 27], 97)
