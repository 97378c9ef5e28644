import highspy
import numpy as np
from hypothesis import assume, given, settings
from pyomo import core as pyo
from pytest import approx

from solver import read_instance
from solver.kernels.route_pool import routes_from
from solver.methods.partitioning import solve_by_sifting
from solver.model.problem import Problem
from solver.programs.compact import lp_file
from solver.programs.cut_lp import CutLp
from solver.programs.duals import Cut
from solver.programs.highs import Session, quiet_highs, solve_lp
from solver.programs.partition import partition_model
from solver.programs.partition_lp import PartitionLp
from tests.support import feasible_routes, optimum, problems


@settings(max_examples=30)
@given(problems(4, 5))
def test_the_lp_driven_directly_is_the_pyomo_models_relaxation(problem):
    assume(0 < optimum(problem) < np.inf)
    scale, sites = optimum(problem), problem.customer_count + 1
    costs = {tour: cost / scale for tour, cost in feasible_routes(problem).items()}
    fleet, triples = range(1, problem.fleet_limit + 1), [frozenset({1, 2, 3}), frozenset({2, 3, 4})]
    model = partition_model(costs, sites, fleet, triples)
    for variable in model.use.values():
        variable.domain = pyo.NonNegativeReals
    session = Session(model)
    assert solve_lp(session.highs, 10, lambda: False, pivots=2)

    lp = CutLp(sites, fleet, route_cost=1, artificial_costs=1000)
    lp.add_cuts([Cut(tuple(triple)) for triple in triples])
    solution = solve_by_sifting(lp, routes_from(costs), np.zeros(1, np.bool_))
    assert solution.value == approx(session.objective_value)

    lp.keep_cuts([])
    lps = lp, PartitionLp(sites, fleet, route_cost=1, artificial_costs=1000)
    values = [solve_by_sifting(one, routes_from(costs), np.zeros(1, np.bool_)).value for one in lps]
    assert values[0] == approx(values[1])


def test_the_lp_file_solves_to_the_known_optimum(tmp_path):
    file = tmp_path / "model.lp"
    file.write_text(lp_file(Problem(read_instance("R101", customers=10))))
    highs = quiet_highs(mip_rel_gap=0.0)
    assert highs.readModel(str(file)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getInfo().objective_function_value == approx(31745.364)
