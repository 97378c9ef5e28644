"""`best`, `mip` and the proof against brute force. A wrong proof is the worst fault there is."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from solver import ImpossibleError, InputError, NoPlanError, Prices, prove, read_instance, solve
from solver.kernels.route_pool import routes_from
from solver.methods.proof import branch, listed, node, pricing
from solver.methods.proof.proving import Tree
from solver.methods.run import Run
from solver.model.plan import price_plan
from solver.model.problem import Problem
from tests.support import optimum, problems, solve_problem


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


def grown_from(problem, plan):
    """The proof alone, with no search to hand it the optimum."""
    tree = Tree(plan)
    tree.grow(Run(problem, 0), routes_from({}), np.zeros(1, np.bool_))
    return tree


@pytest.mark.parametrize("way", ["as it comes", "by cuts", "by splitting", "by the last MIP"])
@settings(max_examples=50)
@given(problem=problems(4, 6))
def test_from_a_poor_plan_the_proof_reaches_the_optimum(way, problem):
    try:
        poor = solve_problem(problem, method="ga", stop=lambda: True).plan
    except (ImpossibleError, NoPlanError):
        assume(False)
    with pytest.MonkeyPatch.context() as patch:
        if way == "by cuts":
            patch.setattr(branch, "_LISTING_STEPS", 1)
        if way in ("by splitting", "by the last MIP"):
            patch.setattr(node, "SEARCH_WORK", -1)
            patch.setattr(branch, "SEARCH_WORK", -1)
            patch.setattr(listed, "add_violated_cuts", lambda *_, **__: False)
        if way == "by splitting":
            patch.setattr(listed, "_MIP_ROUTES", 0)
        tree = grown_from(problem, poor)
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
@pytest.mark.parametrize("listing_steps", [1, 150_000])
def test_known_optima_from_a_poor_plan(monkeypatch, name, customers, known, listing_steps):
    monkeypatch.setattr(branch, "_LISTING_STEPS", listing_steps)
    instance = read_instance(name, customers=customers)
    tree = grown_from(Problem(instance), solve(instance, method="hih", iterations=5).plan)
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
    monkeypatch.setattr(pricing, "LABEL_MEGABYTES", 0)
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
