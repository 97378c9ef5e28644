import math

import numpy as np
import pytest
from pytest import approx

from solver import read_instance, solve
from solver.kernels.network import build_network
from solver.kernels.rng import new_rng
from solver.kernels.route_pool import routes_from
from solver.kernels.search.neighbours import find_neighbours
from solver.kernels.search.timing import fleet_of
from solver.methods.best import search, tuning
from solver.methods.best.guidance import blend, steered
from solver.methods.best.population import Population
from solver.methods.best.scales import Scales
from solver.methods.best.walk import Found, Walk
from solver.model.plan import price_plan
from solver.model.problem import Problem
from solver.model.route import as_itinerary
from solver.programs.partition_lp import PartitionLp
from tests.support import model_cost

GO_ON = np.zeros(1, np.bool_)


def add(population, tour, cost):
    population.add(Found([as_itinerary(tour)], cost), routes_from({tour: cost}))


def parents_costs(population):
    return sorted(one.costs[0] for one in population.parents(np.random.default_rng(0)))


def test_a_population_keeps_the_best_of_alike_plans_and_starts_again_when_stuck(monkeypatch):
    monkeypatch.setattr(tuning, "FOUNDERS", 3)
    population, tour = Population(), tuple(range(1, 31))
    add(population, tour, 5.0)
    add(population, tour[::-1], 7.0)
    assert parents_costs(population) == []
    add(population, (2, 1, *tour[2:]), 4.0)  # 3 of its 31 legs are new
    for _ in range(tuning.MOST_REPEATS):
        assert parents_costs(population) == [4.0, 7.0]
        add(population, tour, 5.0)
    assert parents_costs(population) == []


def test_a_blend_takes_the_best_routes_of_each_parent():
    one = routes_from({(1,): 1.0, (2,): 1.0, (3, 4): 9.0})
    other = routes_from({(1, 2): 9.0, (4, 3): 2.0})
    guide = blend(PartitionLp(5, range(1, 5), 5.0, 50.0), [one, other], GO_ON)
    assert guide == approx({(1,): 1, (2,): 1, (4, 3): 1})


def test_a_legs_surcharge_falls_with_its_use_in_the_guide():
    net = build_network(Problem(read_instance("R101", customers=3)))
    seen, near = steered(net, find_neighbours(net), {(1, 2): 0.25, (3,): 1.0}, 10.0)
    assert (seen.cost - net.cost)[[0, 1, 2], [3, 2, 1]] == approx([0, 5, 10])
    assert near.cost_into == approx(seen.cost.T)


@pytest.mark.parametrize(("halt", "deadline"), [(GO_ON, math.inf), (~GO_ON, math.inf), (GO_ON, 0)])
def test_a_guided_walk_reports_true_costs_however_it_ends(halt, deadline):
    problem = Problem(read_instance("R101", customers=8))
    net = build_network(problem)
    walk = Walk(
        start=[],
        fleet=fleet_of(net),
        slots=8,
        free=True,
        schedule=tuning.GUIDED,
        iterations=400,
        deadline=deadline,
        scales=Scales(200.0, 1e6, 1e6),
        price_step=1.25,
        subsidy=0.0,
        pool_below=math.inf,
        rng=new_rng(0),
        guide={(stop,): 0.5 for stop in range(1, 9)},
    )
    walked = walk.run(net, find_neighbours(net), halt, lambda found: None)
    (found,), routes = walked.found, walked.routes
    assert found.cost == approx(price_plan(problem, found.routes).cost.total)
    for route, cost in enumerate(routes.costs):
        assert cost == approx(model_cost(problem, routes.tour(route)))


def test_a_search_that_breeds_takes_the_same_course_on_any_number_of_cores(monkeypatch):
    guides = []

    def noted(*arguments):
        guides[-1].append(sorted((guide := blend(*arguments)).items()))
        return guide

    monkeypatch.setattr(search, "blend", noted)
    monkeypatch.setattr(tuning, "ALIKE", 0.0)
    for workers in (1, 2):
        guides.append([])
        solve(read_instance("R103", customers=30), iterations=25_000, workers=workers)
    assert guides[0]
    assert sorted(guides[0]) == sorted(guides[1])
