"""The fleets' master problem against HiGHS, and pricing on two threads against one."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

from solver import read_instance
from solver.methods.proof.fleet.pricing import Pricer, Rigour
from solver.methods.proof.fleet.rows import Rewards
from solver.methods.proof.fleet.spare_core import each_priced
from solver.model.problem import Problem
from solver.programs.fleet_master import FleetMaster, Metric
from solver.programs.highs import quiet_highs
from tests.methods.fleet_enumeration import NEVER, labeller, types_of


def optimum(lower, upper, costs, entries):
    highs = quiet_highs()
    highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], [])
    for cost, line in zip(costs, entries, strict=True):
        highs.addCol(cost, 0, np.inf, len(line), np.arange(len(line)), line)
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("seed", range(8))
def test_moving_the_centre_reaches_the_optimum_of_the_lp(seed):
    random, rows = np.random.default_rng(seed), 15
    entries = random.poisson(0.3, (200, rows)).astype(float)
    entries[100:120] = entries[:20]  # columns may depend on each other
    costs, skip_costs = random.uniform(1, 9, 200), random.uniform(1, 9, rows)
    upper = random.choice([1.0, 3.0], rows)
    lower = upper - random.choice([0, 0, 1, np.inf], rows)
    master, duals = FleetMaster(lower, upper, skip_costs, 1e-9), np.zeros(rows)
    metric = Metric(random.uniform(1, 10, rows), random.random((rows, 2)))
    for some in np.split(np.arange(200), 20):
        master.add(costs[some], entries[some])
        duals = master.solve(duals, metric, NEVER).duals
        assert master.reduced_costs(duals).min() > -1e-8
    for _ in range(60):
        solution = master.solve(duals, metric, NEVER)
        duals = solution.duals
    columns = np.append(costs, skip_costs), np.vstack([entries, np.eye(rows)])
    assert solution.value == approx(optimum(lower, upper, *columns))
    assert solution.unmet == approx(0, abs=1e-7)


def test_two_threads_price_as_one_does():
    types = types_of(Problem(read_instance("Kyoto-fleet", customers=20)))
    rewards = Rewards.by_customer(np.full(21, 900.0))

    def priced(helper):
        pricers = [Pricer(own, labeller()) for own, _ in types]
        found = each_priced(
            lambda kind: pricers[kind].price(rewards, types[kind][1], Rigour.EXACT),
            range(len(types)),
            helper,
        )
        return {kind: (least, one.paths.tolist()) for kind, (least, one) in found.items()}

    with ThreadPoolExecutor(1) as helper:
        assert priced(helper) == priced(None)
