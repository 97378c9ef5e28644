import pytest
from pytest import approx

from solver import read_instance
from solver.kernels.network import build_network
from solver.kernels.rng import new_rng
from solver.kernels.route_pool import routes_from
from solver.methods.best import tuning
from solver.methods.best.planning import Hints, Planner
from solver.methods.best.starts import rounded
from solver.methods.best.walk import Found
from solver.methods.proof.ng_routes import without_loops
from solver.methods.proof.node import tours_of
from solver.model.problem import Problem
from solver.model.route import as_itinerary
from tests.support import model_cost


@pytest.mark.parametrize("seed", range(5))
def test_a_rounded_lp_solution_serves_nobody_twice(seed):
    shares = {(1, 2, 1): 0.5, (2, 3): 0.5, (3, 1): 0.5, (4,): 1.0, (3,): 0.5}
    rng = new_rng(seed)
    assert sorted(stop for one in rounded(shares, 9, rng) for stop in one.tour) == [1, 2, 3, 4]
    assert len(rounded(shares, 2, rng)) == 2


def test_walks_follow_a_proofs_hints(monkeypatch):
    for name, value in {"HINTED_SHARE": 1, "PROOF_GUIDED_SHARE": 1}.items():
        monkeypatch.setattr(tuning, name, value)
    problem = Problem(read_instance("R101", customers=4))
    planner = Planner(problem, build_network(problem), 0, 1)
    planner.note(Found([as_itinerary((stop,)) for stop in range(1, 5)], 1e5))
    planner.heed(Hints(range(2, 3), 2, {2: {(2, 1): 1.0, (3, 4): 1.0}}))
    _probe, errand = (planner.next(left=1e4, leg=1) for _ in range(2))
    assert (errand.slots, set(errand.guide)) == (2, {(2, 1), (3, 4)})


def test_a_route_without_its_loop_has_its_true_cost():
    problem = Problem(read_instance("R103", customers=4))
    mended = without_loops(build_network(problem), routes_from({(1, 2, 1): 0.0}))
    assert tours_of(mended) == [(1, 2), (2, 1)]
    assert mended.costs == approx([model_cost(problem, tour) for tour in tours_of(mended)])
