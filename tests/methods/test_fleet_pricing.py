"""Each dominance rule, relaxation and cut for fleets, against the enumeration of all routes."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx

from solver import Instance, Matrices, Period, Prices, Site, VehicleType
from solver.methods.proof.fleet.branching import Node
from solver.methods.proof.fleet.columns import SOUND, Columns, Usage, itinerary_of, paths_of
from solver.methods.proof.fleet.connectivity_cuts import Cuts, violated_cuts
from solver.methods.proof.fleet.lagrangian import lagrangian_bound
from solver.methods.proof.fleet.pricing import Pricer, Rigour
from solver.methods.proof.fleet.relaxation import TOLLS, Limit, Relaxation
from solver.methods.proof.fleet.rows import Rewards, Rows
from solver.model.problem import Problem
from solver.model.route import Itinerary
from tests.methods.fleet_enumeration import (
    SEEDS,
    at_most,
    by_the_model,
    close_to,
    exact_pricer,
    labeller,
    mixed_rules,
    random_prizes,
    random_tolls,
    reduced_costs,
    true_columns,
    types_of,
    without_dominance,
)
from tests.support import model_cost, random_fleet_problem


def check_against_the_model(problem):
    for kind in range(len(problem.vehicles)):
        costs, listed = by_the_model(problem, kind), without_dominance(problem, kind)
        assert listed.costs == close_to(costs, problem)
        for served in np.flatnonzero(costs < math.inf):
            path = listed.paths[served]
            assert model_cost(problem, itinerary_of(kind, path)) == close_to(costs[served], problem)


@pytest.mark.parametrize("seed", range(24))
def test_labels_price_each_sets_cheapest_route_as_the_model_does(seed):
    check_against_the_model(mixed_rules(seed, 4))


def check_dominance(problem):
    for own, follows in types_of(problem):
        pricer = exact_pricer(own)
        listed = pricer.list_routes(np.zeros(len(follows)), follows, math.inf)
        assert listed.costs == close_to(without_dominance(problem, own.kind).costs, problem)


@pytest.mark.parametrize("seed", SEEDS)
def test_dominance_keeps_each_sets_cheapest_route(seed):
    check_dominance(mixed_rules(seed, 6))


def test_at_the_same_clock_a_label_that_left_earlier_does_not_dominate_under_a_duty_limit():
    check_dominance(random_fleet_problem(33, 6, traffic=False))


def two_ways_round(minutes, opens, periods, early_multiplier, dearer=0):
    """A van can serve 1 and 2 in either order, and then 3 and 4. Other legs are far too long.

    `periods` are when each starts, and the minutes from 3 to 4. Leg 2 to 1 costs `dearer` extra.
    """

    def legs(last):
        matrix = np.full((5, 5), 500.0) * (1 - np.eye(5))
        for leg, own in {
            (0, 1): 1,
            (1, 2): 1,
            (2, 3): 1,
            (4, 0): 0,
            (3, 4): last,
            **minutes,
        }.items():
            matrix[leg] = own
        return matrix

    distances = np.zeros((5, 5))
    distances[2, 1] = dearer
    sites = [Site(i, i, 0, opens=opens.get(i, 0), closes=100) for i in range(5)]
    instance = Instance(
        "jam",
        sites[0],
        sites[1:],
        fleet=[VehicleType("van", distance_cost=1)],
        travel=Matrices(legs(10), distances),
        traffic=[Period(start, matrix=Matrices(legs(last))) for start, last in periods],
        departure="paper",
    )
    prices = Prices(voc=1, fixed_cost=0, early_multiplier=early_multiplier)
    return Problem(instance, prices, hard_windows=True)


def test_an_earlier_label_does_not_dominate_when_traffic_stretches_its_wait():
    # By 1, 2 the van leaves 3 at minute 3, and waits at 4 from 13 until 60: 47 minutes.
    # By 2, 1 it leaves at 8, meets the jam after 5 minutes, and needs 50 more: no wait at all.
    minutes = {(0, 2): 6, (2, 1): 1, (1, 3): 1}
    problem = two_ways_round(minutes, {4: 60}, [(0, 10), (13, 100)], 4, dearer=20)
    assert model_cost(problem, (1, 2, 3, 4)) == approx(13 + 4 * 47)
    assert by_the_model(problem, 0)[0b1111] == approx(63 + 20)
    check_dominance(problem)


def test_an_earlier_label_does_not_dominate_when_it_spends_its_lead_in_a_jam():
    # Waiting is free. By 1, 2 the van leaves 3 at minute 7 having driven 3, and crawls until 9.
    # By 2, 1 it leaves at 9 having driven 4.
    minutes = {(0, 2): 1, (2, 1): 1.5, (1, 3): 1.5}
    problem = two_ways_round(minutes, {2: 6}, [(0, 100), (9, 10)], 0)
    assert model_cost(problem, (1, 2, 3, 4)) == approx(3 + 2 + 9.8)
    assert by_the_model(problem, 0)[0b1111] == approx(4 + 10)
    check_dominance(problem)


def test_a_label_with_more_picked_up_does_not_dominate_and_a_reload_may_be_a_short_cut():
    # Trips 2 and 1, 3 are cheaper than 1 and 2, 3, and as full. But they leave no room for 4's 6.
    legs = np.full((5, 5), 500.0) * (1 - np.eye(5))
    legs[[0, 0, 1, 2, 1, 3, 4], [1, 2, 0, 0, 3, 4, 0]], legs[2, 3] = 1, 2
    orders = [{}, {"pickup": 5, "closes": 3.5}, {"demand": 5}, {}, {"pickup": 6}]
    sites = [Site(i, i, 0, **{"opens": 0, "closes": 100, **one}) for i, one in enumerate(orders)]
    fleet = [VehicleType("van", capacity=10, trips=2)]
    instance = Instance("bins", sites[0], sites[1:], fleet=fleet, travel=Matrices(legs))
    problem = Problem(instance, Prices(voc=1, fixed_cost=0, early_multiplier=0), hard_windows=True)
    [(own, follows)] = types_of(problem)
    assert by_the_model(problem, 0)[0b1111] == approx(7)
    listed = exact_pricer(own).list_routes(np.full(5, 10.0), follows, threshold=7.5 - 40)
    assert listed.costs[0b1111] == approx(7)


@pytest.mark.parametrize("seed", SEEDS)
def test_dominance_and_tolled_completion_bounds_keep_the_best_relaxed_route(seed):
    problem, random = mixed_rules(seed, 5), np.random.default_rng(seed)
    for own, follows in types_of(problem) * 2:
        prizes = random_prizes(problem, own.kind, random)
        rewards = Rewards.by_customer(prizes)._replace(tolls=random_tolls(random, 3 * prizes[0]))
        tracked = {Limit.CLOCK, Limit.STOPS, *(one for one in Limit if random.random() < 0.5)}
        pricer, plain = Pricer(own, labeller()), Pricer(own, labeller(-math.inf))
        pricer.price(rewards, follows, Rigour.QUICK)  # which leaves it these tolls
        pricer.relaxation = Relaxation.nearest(tracked, own.remoteness(), random.integers(1, 4))
        plain.relaxation, plain.buckets.blocks = pricer.relaxation, 0
        pricer.coped = plain.coped = [pricer.relaxation]
        least = plain.price(rewards, follows, Rigour.EXACT)[0]
        found = pricer.price(rewards, follows, Rigour.EXACT, least + prizes[0] / 100)[0]
        assert found == close_to(least, problem)


@pytest.mark.parametrize("seed", SEEDS)
def test_completion_bounds_lose_no_route_below_the_threshold(seed):
    problem, random = mixed_rules(seed, 6), np.random.default_rng(seed)
    for own, follows in types_of(problem):
        prizes, pricer = random_prizes(problem, own.kind, random), exact_pricer(own)
        costs = without_dominance(problem, own.kind).costs
        reduced = reduced_costs(problem, own.kind, prizes)
        for threshold in (
            np.sort(reduced[costs < math.inf])[:4] + 1e-3 * problem.minute_price + 1e-6
        ):
            pricer.uses_buckets = not pricer.uses_buckets
            listed, wanted = pricer.list_routes(prizes, follows, threshold), reduced < threshold
            assert listed.costs[wanted] == close_to(costs[wanted], problem)


@pytest.mark.parametrize("seed", SEEDS)
def test_pricing_is_exact_when_it_tracks_everything_and_never_too_high_when_not(seed):
    problem, random = mixed_rules(seed, 6), np.random.default_rng(seed)
    for own, follows in types_of(problem):
        prizes = random_prizes(problem, own.kind, random)
        rewards = Rewards.by_customer(prizes)._replace(tolls=random_tolls(random, prizes[0]))
        least, pricer = reduced_costs(problem, own.kind, prizes).min(), Pricer(own, labeller())
        for size in (0, 1, 2, 3, 6):
            tracked = {one for one in Limit if size == 6 or random.random() < 0.5}
            tracked &= set(Limit) if Limit.CLOCK in tracked else set()
            relaxation = Relaxation.nearest(tracked, own.remoteness(), size)
            pricer.relaxation, pricer.coped = relaxation, [relaxation]
            for _ in range(2):  # the first may track more limits, to end routes that never would
                found = pricer.price(rewards, follows, Rigour.EXACT)[0]
                assert at_most(found, least, problem)
            wanted = found + random.random() * prizes[0] / 10
            assert pricer.price(rewards, follows, Rigour.EXACT, wanted)[0] == close_to(
                found, problem
            )
        assert found == close_to(least, problem)


@pytest.mark.parametrize("seed", range(16))
def test_true_routes_keep_every_limit_and_cut_and_are_charged_as_the_lp_counts_them(seed):
    problem, random = mixed_rules(seed, 6), np.random.default_rng(seed)
    for own, follows in types_of(problem):
        rows = Rows(len(follows), len(problem.vehicles), Cuts.none(len(follows)))
        flows = random.random(follows.shape) ** 4 * follows
        rows = rows._replace(cuts=violated_cuts(own.kind, flows, own.loads))
        columns = true_columns(problem, own)
        entries, duals = rows.entries(columns), random.normal(size=rows.size)
        assert (entries[:, rows.first_limit :] <= 1e-6).all()
        duals[rows.first_limit :], duals[0] = -np.abs(duals[rows.first_limit :]), 0
        duals[rows.sites + own.kind] = 0
        earned = rows.rewards(duals, own.kind).earned(columns.paths, columns.excess)
        assert earned == approx(entries @ duals)


def test_cuts_are_found_for_a_cycle_and_for_an_overload():
    def worst(trips, share, loads):
        paths = paths_of([Itinerary(0, trips)])
        columns = Columns.of(0, paths, np.zeros(1), np.zeros((1, TOLLS)), SOUND)
        flows = Usage(columns, np.array([share])).flows(1, 4, reloads=True)[0]
        cuts = violated_cuts(0, flows, np.array([loads]))
        return share * Rows(4, 1, cuts).entries(columns)[0, -len(cuts.kinds) :].max(initial=0)

    # Half a route serves both in full, and enters only half a time.
    assert worst(((1, 2, 1, 2),), 0.5, [0, 0, 0, 0]) == approx(0.5)
    # 1.7 loads fit two trips on average, but the first trip has 1.6 of them.
    assert worst(((1, 2), (3,)), 1.0, [0, 0.8, 0.8, 0.1]) == approx(0.6)


@pytest.mark.parametrize("seed", range(12))
def test_the_most_broken_cut_of_each_kind_is_found(seed):
    random, flows = np.random.default_rng(seed), np.zeros((8, 8))
    for share in random.random(4):
        stops = [0, *random.choice(1 + random.permutation(7)[:3], 8), 0]
        np.add.at(flows, (stops[:-1], stops[1:]), share)
    visits, loads = flows.sum(axis=0), np.append(0, random.random(7)) * (seed % 2)

    def broken(inside, weights):
        return weights @ (visits * inside) - flows[~inside][:, inside].sum()

    sets = [np.array([False, *one]) for one in product((False, True), repeat=7)]
    worst = max(broken(inside, one) for inside in sets for one in [loads, *np.eye(8)])
    cuts = violated_cuts(0, flows, loads[None])
    assert broken(cuts.inside[0], cuts.weights[0]) == approx(worst)


@pytest.mark.parametrize("seed", range(20))
def test_the_lagrangian_bound_takes_the_cheapest_counts(seed):
    random, rows = np.random.default_rng(seed), Rows(3, 3, Cuts.none(3))
    fewest, most = np.zeros((2, len(rows.counts)), np.int64)
    # Three types' routes, two types' trips, a count of early starts, and all routes.
    places, cheapest = [0, 1, 2, 3, 5, 20, -1], random.normal(size=3)
    fewest[places] = random.integers(0, [2, 2, 2, 4, 4, 4, 7])
    most[places], duals = fewest[places] + random.integers(0, 3, 7), random.normal(size=rows.size)
    duals[:3], node = [9, 5, 7], Node(fewest, most, np.zeros(0, np.bool_), rows, duals)
    prices = [*cheapest, *duals[rows.counts][places[3:6]]]
    choices = product(*(range(fewest[k], most[k] + 1) for k in places[:6]))
    costs = [np.dot(prices, one) for one in choices if fewest[-1] <= sum(one[:3]) <= most[-1]]
    bound = lagrangian_bound(node, duals, np.array([0, np.inf, 2]), cheapest)
    assert bound == approx(5 + 2 + min(costs, default=math.inf))
