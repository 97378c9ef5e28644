import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from solver.kernels.network import as_indices, build_network
from solver.kernels.rng import new_rng
from solver.kernels.route_pool import new_pool, remember
from solver.kernels.search.annealing import Stretch, anneal, new_record
from solver.kernels.search.neighbours import find_neighbours
from solver.kernels.search.paper_insertion import added_cost, cheapest_place
from solver.kernels.search.recreate import insert_all
from solver.kernels.search.solution import itineraries_of, objective
from solver.kernels.search.timing import fleet_of, new_solution
from solver.model.plan import price_plan
from solver.model.route import as_itinerary
from tests.support import from_python, model_cost, problems, random_problem

objective, added_cost, cheapest_place = map(from_python, (objective, added_cost, cheapest_place))
remember = from_python(remember)
DISCOUNTS = st.sampled_from([0.0, 0.6, 1.0])


def priced_solution(net, tours, slots):
    solution = new_solution(net, [as_itinerary(tour) for tour in tours], fleet_of(net), slots)
    solution.tally["overrun_price"], solution.tally["overload_price"] = 7, 11
    return solution


def tours_of(record, sites):
    return [one.tour for one in itineraries_of(record.successors, record.vehicles, sites)]


@given(problems(), st.randoms())
def test_a_solution_is_broken_exactly_when_the_model_says_so_and_else_costs_the_same(
    problem, random
):
    count = problem.customer_count
    tour = tuple(random.sample(range(1, count + 1), random.randint(1, min(4, count))))
    solution = priced_solution(build_network(problem), [tour], 2)
    cost = math.inf if solution.tally[0]["broken"] else objective(solution)
    assert cost == approx(model_cost(problem, tour))


@given(problems(2), st.randoms(), DISCOUNTS)
def test_added_cost_is_the_change_in_the_objective_less_discounted_waiting(
    problem, random, discount
):
    net, count = build_network(problem), problem.customer_count
    customer, *tour = random.sample(range(1, count + 1), random.randint(1, count))
    solution, near = priced_solution(net, [tuple(tour)], 1), find_neighbours(net)
    solution.tally["waiting_discount"] = discount
    for place, after in enumerate([count + 1, *tour]):
        longer = priced_solution(net, [(*tour[:place], customer, *tour[place:])], 1)
        added = added_cost(net, near, solution, customer, after, math.inf)
        overlooked = discount * (longer.routes["idle_cost"][0] - solution.routes["idle_cost"][0])
        assert objective(solution) + added + overlooked == approx(objective(longer))


@given(problems(3, 14), st.randoms(), DISCOUNTS)
def test_screening_finds_as_cheap_a_place_as_trying_them_all(problem, random, discount):
    net, count = build_network(problem), problem.customer_count
    customer, *others = random.sample(range(1, count + 1), count)
    solution = priced_solution(net, [tuple(others[::2]), tuple(others[1::2])], 2)
    near, solution.tally["waiting_discount"] = find_neighbours(net), discount
    costs = {
        after: added_cost(net, near, solution, customer, after, math.inf)
        for after in (*others, count + 1, count + 2)
    }
    ceiling = min(costs.values()) + 1e-3 * problem.dedicated_cost.mean() + 1e-3
    # A place is passed over now and then, but not three times.
    found = [cheapest_place(net, near, solution, customer, ceiling, new_rng(s)) for s in range(3)]
    assert any(costs.get(place, math.inf) < ceiling for place in found)


@given(problems(2, 14), st.randoms())
def test_retiming_around_a_new_stop_is_as_timing_the_route_afresh(problem, random):
    net, count = build_network(problem), problem.customer_count
    solution = priced_solution(net, [], 1)
    order = as_indices(random.sample(range(1, count + 1), count))
    assert insert_all(net, find_neighbours(net), solution, order, math.inf, new_rng(0))
    afresh = priced_solution(net, tours_of(new_record(solution), count + 1), 1)
    for name in solution.nodes.dtype.names:
        assert solution.nodes[name] == approx(afresh.nodes[name]), name
    assert objective(solution) == approx(objective(afresh))


@given(problems(1, 14) | st.builds(random_problem, st.integers(0, 20), st.just(140)))
def test_annealing_keeps_its_tally_record_and_pool_true(problem):
    net, sites = build_network(problem)._replace(fleet_limit=999), problem.customer_count + 1
    solution = priced_solution(net, [(customer,) for customer in range(1, sites)], sites)
    record, pool = new_record(solution), new_pool(sites, 50, 10)
    stretch = Stretch(60, float(problem.dedicated_cost.mean()), 5.0, 0.5, True, math.inf)
    scratch = np.zeros(2 * sites, np.int64)
    anneal(net, find_neighbours(net), solution, stretch, record, pool, scratch, new_rng(0))

    tours = tours_of(new_record(solution), sites)
    assert sorted(stop for tour in tours for stop in tour) == list(range(1, sites))
    assert objective(solution) == approx(objective(priced_solution(net, tours, sites)), abs=1e-6)
    routes = pool.filled()
    for route, cost in enumerate(routes.costs):
        assert cost == approx(model_cost(problem, routes.tour(route)))
    if record.cost[0] < math.inf and problem.instance.vehicles is None:
        plan = price_plan(problem, tours_of(record, sites))
        assert record.cost[0] == approx(plan.cost.total, abs=1e-6)


def test_the_pool_keeps_the_cheapest_order_even_when_hashes_collide():
    pool = new_pool(5, 2, 2)
    pool.keys[:] = 1
    offers = [([1, 2], 5.0), ([3, 4], 9.0), ([2, 1], 4.0), ([4, 3], 10.0), ([1, 3], 1.0)]
    assert [remember(pool, as_indices(tour), cost) for tour, cost in offers] == [True] * 4 + [False]
    routes = pool.filled()
    assert (routes.tour(0), routes.tour(1), routes.costs.tolist()) == ((2, 1), (3, 4), [4, 9])
