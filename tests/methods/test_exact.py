"""`best`, `mip` and the proof against brute force. A wrong proof is the worst fault there is."""

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from solver import ImpossibleError, InputError, NoPlanError, Prices, prove, read_instance, solve
from solver.kernels.network import build_network
from solver.kernels.route_pool import routes_from
from solver.methods.best.search import Search
from solver.methods.proof import tuning
from solver.methods.proof.primal_search import PrimalSearch
from solver.methods.proof.tree import Tree
from solver.methods.run import Run
from solver.model.plan import price_plan
from solver.model.problem import Problem
from tests.support import optimum, problems, random_problem, solve_problem


@pytest.mark.parametrize("options", [{}, {"prove": True}, {"method": "mip"}], ids=str)
@settings(max_examples=60)
@given(problem=problems(most=6))
def test_the_optimum_is_found_and_proven(options, problem):
    try:
        result = solve_problem(problem, iterations=4000, **options)
    except (ImpossibleError, NoPlanError):
        assert optimum(problem) == math.inf
    else:
        assert result.plan.cost.total == approx(optimum(problem), rel=1e-9)
        assert result.proven_optimal == bool(options)
        bounds = [line.lower_bound or 0 for line in result.history]
        assert max(bounds) <= optimum(problem) * (1 + 1e-9)


def grown_from(problem, plan, way="as it comes"):
    """The proof alone, with no search to hand it the optimum, and pushed down one of its ways."""
    tree = Tree(plan)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in WAYS[way].items():
            patch.setattr(tuning, name, value)
        tree.grow(problem, build_network(problem), routes_from({}), np.zeros(1, np.bool_))
    return tree


NO_SEARCH = {"SEARCH_WORK": -1, "CUTS_A_ROUND": 0}
WAYS = {
    "as it comes": {},
    "by cuts": {"SOME_PATHS": 1, "STALLS": 5},
    "by heuristics first": {"CHEAP_PRICING_WORK": 0, "LIKELY_ARCS": 2, "TOO_FEW_ROUTES": 0},
    "by the pool": {"CHEAP_PRICING_WORK": 0, "POOLING_WORK": 0, "POOLED_ROUTES": 20, "STALLS": 5},
    "by arcs": {"SOME_PATHS": 1, "MOST_PATHS": 2, "CUTS_A_ROUND": 0},
    "by partial lists": {"SOME_PATHS": 1, "MOST_PATHS": 12, "CUTS_A_ROUND": 0},
    "by pairs": {**NO_SEARCH, "MIP_ROUTES": 0},
    "by the last MIP": NO_SEARCH,
}


@pytest.fixture(scope="module")
def poor_plans():
    found = []
    for seed in range(40):
        problem = random_problem(seed, 4 + seed % 3)
        with suppress(ImpossibleError, NoPlanError):
            found.append((problem, solve_problem(problem, method="ga", stop=lambda: True).plan))
    assert len(found) > 20
    return found


@pytest.mark.parametrize("way", WAYS)
def test_from_a_poor_plan_the_proof_reaches_the_optimum(way, poor_plans):
    for problem, poor in poor_plans:
        check_the_proof(problem, poor, way)


def check_the_proof(problem, poor, way):
    tree = grown_from(problem, poor, way)
    if tree.stuck and "MOST_PATHS" in WAYS[way]:
        # Only a list can rule out a route that breaks the limit a'.
        assert "too many to list" in tree.stuck
        assert problem.earliest.any()
        assert (tree.bound or 0) <= optimum(problem) * (1 + 1e-9)
    else:
        assert tree.bound == tree.plan.cost.total == approx(optimum(problem), rel=1e-9)


@pytest.mark.parametrize(
    ("name", "customers", "known"),
    [
        ("R101", 25, 66664.856),
        ("R102", 25, 56728.882),
        ("R103", 25, 49079.57),
        ("R101", 50, 108540.95),
    ],
)
@pytest.mark.parametrize("way", ["as it comes", "by cuts"])
def test_known_optima_from_a_poor_plan(name, customers, known, way):
    instance = read_instance(name, customers=customers)
    tree = grown_from(Problem(instance), solve(instance, method="hih", iterations=5).plan, way)
    assert tree.bound == tree.plan.cost.total == approx(known, abs=1e-3)


def test_another_methods_plan_stays_its_own_and_gets_its_true_gap():
    rough = solve(read_instance("R101", customers=25), method="ga", iterations=1)
    result = prove(rough)
    assert (result.plan, result.proven_optimal) == (rough.plan, False)
    assert result.lower_bound == approx(66664.856)
    assert result.history[: len(rough.history)] == rough.history
    shown = float(result.verdict.split()[2].rstrip("%"))
    assert 0 <= shown - 100 * (rough.plan.cost.total / 66664.856 - 1) < 0.01


def test_a_proof_cut_short_keeps_a_valid_bound_and_says_why():
    seen = []
    result = solve(
        read_instance("R103", customers=75),
        prove=True,
        iterations=4000,
        progress=seen.append,
        stop=lambda: bool(seen and seen[-1].progress.lower_bound),
    )
    assert 0 < result.lower_bound < result.plan.cost.total
    assert result.proof_note == "The proof ended early because it was stopped."


def test_a_proof_out_of_memory_says_so(monkeypatch):
    monkeypatch.setattr(tuning, "LABEL_MEGABYTES", 0)
    result = solve(read_instance("R103", customers=50), prove=True, iterations=2000)
    assert (result.lower_bound, result.verdict) == (None, None)
    assert "memory cap" in result.proof_note


def test_mip_points_to_best_past_its_size():
    with pytest.raises(InputError, match=r"at most 25 customers.*method best"):
        solve(read_instance("R101", customers=26), method="mip")


def test_the_same_iterations_give_the_same_plan_on_any_number_of_workers():
    instance = read_instance("R103", customers=40)
    plans = [solve(instance, seed=3, iterations=30_000, workers=count).plan for count in (1, 2, 5)]
    assert plans[0] == plans[1] == plans[2]


@pytest.mark.parametrize("factor", [2.0**-20, 2.0**20])
def test_the_search_is_the_same_at_any_scale_of_prices(factor):
    instance = read_instance("R102", customers=40)
    scaled = Prices(voc=14.02 * factor, fixed_cost=10417.5 * factor)
    assert (
        solve(instance, scaled, iterations=3000).plan.tours
        == solve(instance, iterations=3000).plan.tours
    )


@given(st.integers(0, 5))
def test_never_worse_than_a_feasible_start_and_mends_the_others(seed):
    instance = read_instance("R101", customers=25)
    good = solve(instance, iterations=4000).plan
    partial, overloaded = [[3, 1], [2, 3]], [list(range(1, 26))]
    result = solve(instance, seed=seed, iterations=1, starts=[partial, overloaded, good])
    assert result.plan.cost.total <= good.cost.total
    smaller = replace(instance, capacity=50)
    mended = solve(smaller, seed=seed, iterations=500, starts=[good]).plan
    assert mended == price_plan(Problem(smaller), mended.tours)


def test_a_start_with_an_unknown_customer_is_refused():
    with pytest.raises(InputError, match="customer 77"):
        solve(read_instance("R101", customers=5), starts=[[[1, 77]]])


@pytest.mark.parametrize("workers", [1, 2])
def test_the_search_goes_on_beside_a_proof(workers, monkeypatch):
    monkeypatch.setattr(tuning, "SEARCH_SHARE", 1.0)
    problem = Problem(read_instance("R101", customers=10))
    tree = Tree(price_plan(problem, [(customer,) for customer in range(1, 11)]))
    run = Run(problem, 0, time_limit=60, workers=workers)
    search = PrimalSearch(run, tree, Search(run, 1), seconds=0)
    with search.beside_the_proof(np.zeros(1, np.bool_)) as between_steps:
        while tree.best_plan.cost.total > 31745.365 and not run.over():
            between_steps()
            time.sleep(0.01)
    assert tree.best_plan.cost.total == approx(31745.364)


@pytest.mark.parametrize(
    ("workers", "patience", "spare"), [(2, -1, True), (2, 1e6, False), (1, -1, False)]
)
def test_a_stalled_search_leaves_its_core_to_the_proof(workers, patience, spare):
    problem = Problem(read_instance("R101", customers=3))
    run = Run(problem, 0, time_limit=60, workers=workers)
    search = PrimalSearch(run, Tree(price_plan(problem, [(1,), (2,), (3,)])), Search(run, 1), 0)
    search.rest_after(patience, 0.001)
    assert search.leaves_a_core() is spare
