"""The kernels for fleets and traffic, held to the plain model."""

import math
from dataclasses import replace

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from solver import Planar
from solver.kernels.fleet_network import build_fleet_network
from solver.kernels.rng import new_rng
from solver.kernels.search.annealing import Stretch, anneal, new_record
from solver.kernels.search.fleet.estimates import added_cost
from solver.kernels.search.fleet.retiming import time_route
from solver.kernels.search.neighbours import find_neighbours
from solver.kernels.search.solution import itineraries_of
from solver.kernels.search.timing import fleet_of, new_solution
from solver.methods.best.recombination import unpacked
from solver.methods.best.scales import Scales
from solver.methods.best.walk import complete_solution, pool_for
from solver.model.plan import audit_plan
from solver.model.route import Itinerary
from tests.support import (
    fleet_problems,
    from_python,
    model_cost,
    random_fleet_problem,
    random_itinerary,
)

time_route, added_cost = from_python(time_route), from_python(added_cost)


def timed(net, itinerary):
    solution = new_solution(net, [itinerary], fleet_of(net), 1)
    solution.tally["overrun_price"] = solution.tally["overload_price"] = 1e6
    time_route(net, solution, 0, True)
    return solution


def cost_of(solution):
    tally = solution.tally[0]
    return math.inf if tally["broken"] else tally["cost"] + tally["fixed_costs"]


def close_to(problem, cost):
    """The kernels may use the model's tolerance on time, which is worth this much."""
    return approx(cost, rel=1e-7, abs=1e-5 * problem.minute_price + 1e-9)


@settings(max_examples=300)
@given(fleet_problems(), st.randoms(use_true_random=True))
def test_a_route_is_broken_exactly_when_the_model_says_so_and_else_costs_the_same(problem, random):
    net, count = build_fleet_network(problem), problem.customer_count
    for _ in range(8):
        customers = random.sample(range(1, count + 1), random.randint(1, min(4, count)))
        if (route := random_itinerary(problem, random, customers)).trips:
            assert cost_of(timed(net, route)) == close_to(problem, model_cost(problem, route))


@settings(max_examples=200)
@given(fleet_problems(2, 4, traffic=False), st.randoms(use_true_random=True))
def test_with_hard_windows_an_insertion_is_estimated_exactly(problem, random):
    # Straight lines, so that an insertion never brings a later stop forward.
    instance = replace(problem.instance, travel=Planar(), departure="cheapest")
    customers = [replace(one, earliest=None, release=0) for one in instance.customers]
    problem = replace(problem, instance=replace(instance, customers=customers), hard_windows=True)
    net, count = build_fleet_network(problem), problem.customer_count
    route = random_itinerary(problem, random, range(2, count + 1))
    assume(route.trips and (before := model_cost(problem, route)) < math.inf)
    solution, node = timed(net, route), count + 1
    for number, trip in enumerate(route.trips):
        for place in range(len(trip) + 1):
            trips = [*route.trips]
            trips[number] = (*trip[:place], 1, *trip[place:])
            after = model_cost(problem, Itinerary(route.vehicle, tuple(trips)))
            added = added_cost(net, solution, 1, node, math.inf)
            assert added > 100 if after == math.inf else before + added == close_to(problem, after)
            node = int(solution.nodes["next"][node])


@given(fleet_problems(1, 14) | st.builds(random_fleet_problem, st.integers(0, 9), st.just(140)))
def test_annealing_keeps_its_tally_record_and_pool_true(problem):
    net, sites = build_fleet_network(problem), problem.customer_count + 1
    near, unit, rng = find_neighbours(net), problem.minute_price or 1.0, new_rng(0)
    scales = Scales(10 * unit, 30 * unit, 300 * unit)
    solution = complete_solution(net, near, [], fleet_of(net), net.fleet_limit, scales, rng)
    record, pool = new_record(solution), pool_for(net, 30, 10)
    stretch = Stretch(150, 20.0 * unit, 5.0, 0.5, False, math.inf)
    anneal(net, near, solution, stretch, record, pool, np.zeros(2 * sites, np.int64), rng)

    tally, now = solution.tally[0], new_record(solution)
    routes = itineraries_of(now.successors, now.vehicles, sites)
    plan, faults = audit_plan(problem, routes)
    assert (tally["used"], tally["stops"]) == (len(routes), len(plan.stops))
    assert tally["missing"] == sum(one.skip_cost is None for one in plan.unserved)
    used = np.bincount([one.vehicle for one in routes], minlength=len(net.vehicles))
    assert solution.fleet["in_use"].tolist() == used.tolist()
    if not tally["broken"] and not tally["missing"]:
        assert not faults
    pooled = pool.filled()
    for route, cost in enumerate(pooled.costs):
        exact = model_cost(problem, unpacked(net, pooled.tour(route)))
        assert cost == close_to(problem, exact) or (problem.instance.traffic and cost > exact)
    if record.cost[0] < math.inf:
        plan, faults = audit_plan(
            problem, itineraries_of(record.successors, record.vehicles, sites)
        )
        assert not faults
        exact = plan.cost.total
        assert record.cost[0] == close_to(problem, exact) or (
            problem.instance.traffic and record.cost[0] > exact
        )
