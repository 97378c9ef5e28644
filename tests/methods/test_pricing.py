"""The two steps that a proof rests on, against every route there is, under arbitrary duals."""

import math
from dataclasses import replace
from random import Random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from solver.kernels.cuts import Cut, coefficients, pack_duals, reduced_costs
from solver.kernels.network import build_network
from solver.kernels.route_pool import routes_from
from solver.methods.partitioning import best_partition
from solver.methods.proof import pricing
from solver.methods.proof.pricing import Care, Pricer
from tests.support import feasible_routes, optimum, problems

GO_ON = np.zeros(1, np.bool_)


def pairs_in(cut, tour):
    pairs, lone = 0, False
    for stop in tour:
        if stop in cut.customers:
            pairs, lone = pairs + lone, not lone
        lone = lone and stop in cut.memory
    return pairs


def random_duals(problem, random):
    customers, scale = range(1, problem.customer_count + 1), problem.dedicated_cost.mean() or 1
    earnings = np.array([0] + [scale * random.uniform(-0.1, 1) for _ in customers])
    triples = [frozenset(random.sample(customers, 3)) for _ in range(random.choice([0, 3, 70]))]
    cuts = [Cut(one, one | set(random.sample(customers, 2))) for one in triples]
    charges = np.array([scale * random.random() / len(cuts) for _ in cuts], dtype=float)

    def reduced(tour, cost):
        charged = sum(pairs_in(cut, tour) * price for cut, price in zip(cuts, charges, strict=True))
        return cost - earnings[list(tour)].sum() + charged

    return pack_duals(earnings, cuts, charges), cuts, reduced


@settings(max_examples=80)
@given(problems(3, 5), st.integers(0, 10**6), st.sampled_from([1, 3, 8]), st.booleans())
def test_labelling_misses_no_route_and_listing_gives_exactly_those_below_the_limit(
    problem, seed, neighbours, count_load
):
    random = Random(seed)
    if neighbours < problem.customer_count:
        # Short memories allow loops, which a long day would let go round hundreds of times.
        instance = problem.instance
        service = instance.depot.closes / 14
        slower = tuple(replace(site, service=service) for site in instance.customers)
        problem = replace(problem, instance=replace(instance, customers=slower))
    duals, _, reduced = random_duals(problem, random)
    routes = feasible_routes(problem)
    values = {tour: reduced(tour, cost) for tour, cost in routes.items()}
    pricer = Pricer(build_network(problem), GO_ON, neighbours)
    pricer.count_load = count_load
    priced = pricer.price(duals, math.inf, Care.EXACT)
    noise = 1e-9 * (problem.dedicated_cost.sum() or 1)
    assert priced.least <= min(values.values(), default=math.inf) + noise
    if priced.routes:
        assert min(reduced(*route) for route in priced.routes.items()) == approx(
            priced.least, abs=noise
        )

    limit = random.choice([0, *values.values()]) + noise
    wanted = {}
    for tour, cost in routes.items():
        if values[tour] < limit:
            wanted[frozenset(tour)] = min(cost, wanted.get(frozenset(tour), math.inf))
    listed = pricer.list_below(duals, limit, 10_000)
    assert {frozenset(listed.tour(r)): cost for r, cost in enumerate(listed.costs)} == approx(
        wanted
    )


@given(problems(3, 5), st.randoms(use_true_random=False))
def test_coefficients_and_the_search_over_a_list(problem, random):
    duals, cuts, reduced = random_duals(problem, random)
    costs = feasible_routes(problem)
    routes, sites = routes_from(costs), problem.customer_count + 1
    assert reduced_costs(routes, duals) == approx([reduced(*route) for route in costs.items()])
    assert coefficients(routes, duals).tolist() == [
        [1, *map(tour.count, range(1, sites)), *(pairs_in(cut, tour) for cut in cuts)]
        for tour in costs
    ]
    found = best_partition(routes, duals, range(1, problem.fleet_limit + 1), 1e18, 10**9, GO_ON)
    assert (found.cost, found.exhaustive) == (approx(optimum(problem)), True)


def test_labelling_gives_up_at_its_memory_cap(r101, monkeypatch):
    monkeypatch.setattr(pricing, "LABEL_MEGABYTES", 1)
    duals = pack_duals(np.full(101, 3000.0), [], np.zeros(0))
    assert Pricer(build_network(r101), GO_ON).price(duals, 0, Care.EXACT) is None
