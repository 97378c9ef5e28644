"""Every route of a small fleet, as the measure for its proof.

The model prices all routes of four customers. Beyond that it is too slow, so labels that never
dominate each other take its place, and are themselves held to the model.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
from pytest import approx

from solver import Instance, Matrices, Period, Prices, Site, VehicleType
from solver.kernels.fleet_network import build_fleet_network
from solver.methods.proof.fleet.branching import Node
from solver.methods.proof.fleet.columns import SOUND, Columns, itinerary_of, paths_of
from solver.methods.proof.fleet.elementary_pricing import ElementaryPricer
from solver.methods.proof.fleet.held_karp import members_of_sets
from solver.methods.proof.fleet.labeller import Labeller
from solver.methods.proof.fleet.relaxation import AVERAGED, TOLLS, Limit
from solver.methods.proof.fleet.vehicle_type import TypeNetwork
from solver.model.problem import Problem
from solver.model.route import Itinerary
from solver.model.schedule import schedule
from tests.support import model_cost, random_fleet_problem, ways_to_cut

NEVER = np.zeros(1, np.bool_)
# The later ones are the first to fail when one of the rarer conditions is left out.
SEEDS = [*range(20), 33, 36, 40, 64, 81]


def close_to(cost, problem):
    return approx(cost, rel=1e-9, abs=1e-5 * problem.minute_price + 1e-9)


@cache
def labeller(tolerance=0.0):
    return Labeller(NEVER, tolerance)


def exact_pricer(own, tolerance=0.0):
    pricer = ElementaryPricer(own, labeller(tolerance))
    pricer.track(Limit)
    return pricer


@cache
def mixed_rules(seed, count):
    """Odd seeds are crowded. Of the others, three in four have service everywhere, without which
    time has no buckets."""
    if seed % 2:
        return _crowded(seed, count)
    problem = random_fleet_problem(seed, count, traffic=seed % 4 == 0)
    least = 2 * (seed % 16 > 2)
    customers = [replace(c, service=max(c.service, least)) for c in problem.instance.customers]
    return replace(problem, instance=replace(problem.instance, customers=customers))


def _crowded(seed, count):
    """Most orders are possible, and every limit and change of period falls inside a route."""
    random = np.random.default_rng(seed)

    def either(usual, other):
        return other if random.random() < 0.5 else usual

    def amounts(most):
        return (random.random(count + 1) * either(0, most)).tolist()

    def roads():
        return random.uniform(1, 12, (count + 1,) * 2) * (1 - np.eye(count + 1))

    orders = {"demand": amounts(6), "pickup": amounts(6), "volume": amounts(6)}
    orders["release"] = [30 * (one > 0.6) + 20 * (one > 0.8) for one in amounts(1)]
    sites = [
        Site(i, i, 0, opens=opens, closes=opens + either(25, 90), service=2)
        for i, opens in enumerate((random.random(count + 1) * 70).tolist())
    ]
    van = VehicleType(
        "van",
        capacity=10,
        volume=10,
        trips=either(2, either(1, 3)),
        wage=either(0, 1),
        distance_cost=either(0, 2),
        max_duration=either(None, 70),
        range=either(None, 45),
    )
    starts = np.cumsum(random.uniform(2, 25, either(0, 7))).tolist()
    instance = Instance(
        "crowded",
        Site(0, 0, 0, opens=0, closes=160, service=either(0, 3)),
        [replace(sites[i], **{k: v[i] for k, v in orders.items()}) for i in range(1, count + 1)],
        fleet=[van],
        travel=Matrices(roads(), roads()),
        traffic=[
            Period(start, either(1, 0.3), either(None, Matrices(roads()))) for start in starts
        ],
        departure=either("cheapest", either("cheapest", "paper")),
    )
    prices = Prices(voc=1, fixed_cost=20, early_multiplier=either(0, either(0.5, 4)))
    return Problem(instance, prices, hard_windows=either(False, True))


@cache
def types_of(problem):
    """Each type's network, and the legs that it may drive."""
    net = build_fleet_network(problem)
    types = [TypeNetwork(net, kind) for kind in range(len(net.vehicles))]
    follows = Node.root(net).follows(np.array([one.serves for one in types]))
    return list(zip(types, follows, strict=True))


@cache
def by_the_model(problem, kind):
    """The cheapest route for each set of customers. Customer i is bit i - 1."""
    vehicle, customers = problem.vehicles[kind], range(1, problem.customer_count + 1)
    costs = np.full(1 << len(customers), math.inf)
    allowed = [one for one in customers if vehicle.may_serve[one]]
    for tour in (tour for size in customers for tour in permutations(allowed, size)):
        own = sum(1 << (one - 1) for one in tour)
        for trips in ways_to_cut(tour, vehicle.type.trips):
            costs[own] = min(costs[own], model_cost(problem, Itinerary(kind, trips)))
    return costs


@cache
def without_dominance(problem, kind):
    """As `by_the_model`, with the routes too. No cost is within a tolerance of minus infinity."""
    own, follows = types_of(problem)[kind]
    pricer = exact_pricer(own, -math.inf)
    pricer.uses_buckets, pricer.buckets.blocks = True, 0
    return pricer.list_routes(np.zeros(len(follows)), follows, math.inf)


def reduced_costs(problem, kind, prizes):
    members = members_of_sets(problem.customer_count)
    return without_dominance(problem, kind).costs - members @ prizes[1:]


def at_most(value, limit, problem):
    return value <= limit or value == close_to(limit, problem)


def random_prizes(problem, kind, random):
    costs = without_dominance(problem, kind).costs
    dearest = costs[costs < math.inf].max(initial=0)
    return random.random(problem.customer_count + 1) * dearest * random.choice([0.3, 1])


def true_columns(problem, own):
    """The cheapest route for each set of customers, with its duty by the model."""
    listed = without_dominance(problem, own.kind)
    possible = listed.costs < math.inf
    routes = [itinerary_of(own.kind, path) for path in listed.paths[possible]]
    duties = np.array([schedule(problem, route).duty for route in routes])
    paths, costs = paths_of(routes), listed.costs[possible]
    return Columns.of(own.kind, paths, costs, own.excess(paths, duties), SOUND)


def random_tolls(random, most):
    """For the limits alone. Those for shifts depend on when a route leaves."""
    return np.append(random.random(len(AVERAGED)) * most, np.zeros(TOLLS - len(AVERAGED)))


def cheapest_plan_cost(problem):
    """Over every way to share the customers out among the vehicles, or to skip them."""
    costs = [without_dominance(problem, kind).costs for kind in range(len(problem.vehicles))]
    skip_costs = problem.column("skip_cost", math.inf)

    @cache
    def cover(left, counts, routes):
        if not left:
            return 0
        first = left & -left
        best = skip_costs[first.bit_length()] + cover(left - first, counts, routes)
        for group in (one for one in range(left + 1) if one & first and not one & ~left):
            for kind, own in enumerate(costs):
                if counts[kind] and routes and own[group] < best:
                    fewer = tuple(count - (k == kind) for k, count in enumerate(counts))
                    best = min(best, own[group] + cover(left - group, fewer, routes - 1))
        return best

    counts = tuple(one.count for one in problem.vehicles)
    return cover(2**problem.customer_count - 1, counts, problem.fleet_limit)
