import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solver import read_instance, solve
from solver.kernels.network import build_network
from solver.kernels.rng import new_rng
from solver.kernels.search.timing import fleet_of
from solver.methods.best import tuning
from solver.methods.best.leniency import prices_lateness, run_leniently
from solver.methods.best.scales import scales_of
from solver.methods.best.search import Search
from solver.methods.best.walk import Walk
from solver.methods.run import Run
from solver.model.plan import price_plan
from solver.model.problem import Problem
from tests.support import random_fleet_problem, random_problem


def test_a_fleet_that_must_be_very_late_still_gets_a_plan():
    plan = solve(replace(read_instance("R103"), vehicles=9), iterations=60_000).plan
    assert (plan.vehicles, len(plan.stops)) == (9, 100)


def test_hard_windows_leave_nothing_to_mark_down():
    instance = read_instance("R101", customers=5)
    assert prices_lateness(build_network(Problem(instance)))
    assert not prices_lateness(build_network(Problem(instance, hard_windows=True)))


@pytest.mark.parametrize("generate", [random_problem, random_fleet_problem])
def test_a_lenient_walk_tells_only_true_costs(generate):
    late_plans = 0
    for seed in range(30):
        problem = generate(seed, 7)
        search, told = Search(run := Run(problem, seed), 1), []
        net = search.net
        walk = Walk(
            start=[],
            fleet=fleet_of(net),
            slots=net.fleet_limit,
            free=True,
            schedule=tuning.LENIENT,
            iterations=150,
            deadline=math.inf,
            scales=scales_of(run, net, []),
            price_step=1.25,
            subsidy=0,
            pool_below=0,
            rng=new_rng(seed),
        )
        walked = run_leniently(walk, 0.001, net, search.near, np.zeros(1, np.bool_), told.append)
        for found in (one for one in (*told, *walked.found) if one.feasible):
            cost = price_plan(problem, found.routes).cost
            assert found.cost == approx(cost.total)
            late_plans += cost.late > 0
    assert late_plans >= 3
