"""The whole proof for fleets, against enumeration, with the rules mixed at random."""

from dataclasses import replace

import pytest
from pytest import approx

from solver import Instance, Site, prove, read_instance, solve
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.tree import FleetTree
from solver.model.plan import price_plan
from solver.model.unserved import allowing_unserved
from tests.methods.fleet_enumeration import NEVER, cheapest_plan_cost, close_to, mixed_rules


def check_proof(problem):
    """From the plan that serves nobody, the bound rises to the optimum and never passes it."""
    problem = allowing_unserved(problem)
    tree, optimum = FleetTree(problem, price_plan(problem, [])), cheapest_plan_cost(problem)

    def check_bound():
        assert (tree.bound or 0) <= optimum or tree.bound == close_to(optimum, problem)

    tree.grow((), NEVER, check_bound)
    assert tree.stuck is None
    assert tree.bound == tree.plan.cost.total == close_to(optimum, problem)


@pytest.mark.parametrize("seed", range(100, 112))
def test_enumeration_and_branching_each_reach_the_optimum(seed, monkeypatch):
    # Every other time, all routes are listed at once, and later labels start out too dear.
    if seed % 4 > 1:
        for name in ("LABELS_WITHOUT_BUCKETS", "DEAR_LABELS", "FIRST_BUDGET", "STEPS_TO_DOUBLE"):
            monkeypatch.setattr(tuning, name, 2)
    check_proof(mixed_rules(seed, 6))
    monkeypatch.setattr(tuning, "MOST_ENUMERATED", 0)
    monkeypatch.setattr(tuning, "FIRST_NEIGHBOURS", 1)
    monkeypatch.setattr(tuning, "SLOW", 1e9 * (seed % 2))
    # In turn: load is counted at once, starts are the first to be split, and there is no clock.
    monkeypatch.setattr(
        tuning, *[("OVERLOAD", -1), ("SHIFT_WEIGHT", 1e6), ("MOST_BLOCKS", 1)][seed % 3]
    )
    check_proof(mixed_rules(seed, 6))


def test_solve_and_prove_close_a_small_fleet():
    instance = read_instance("Kyoto-fleet", customers=8)
    proven = solve(instance, prove=True, iterations=200, workers=1)
    later = prove(solve(instance, iterations=1, workers=1), workers=1)
    assert proven.proven_optimal
    assert later.proven_optimal
    assert later.lower_bound == approx(proven.plan.cost.total)


def test_a_stopped_proof_keeps_a_bound_below_the_plan():
    instance, bounds = read_instance("Kyoto-fleet", customers=16), []
    result = solve(
        instance,
        prove=True,
        iterations=200,
        workers=1,
        progress=lambda update: bounds.append(update.progress.lower_bound),
        stop=lambda: any(bounds),
    )
    assert 0 < result.lower_bound < result.plan.cost.total
    assert result.proof_note == "The proof ended early because it was stopped."


def test_at_the_memory_cap_it_says_so_and_claims_nothing(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_LABELS", 10)
    result = solve(read_instance("Kyoto-fleet", customers=8), prove=True, iterations=50, workers=1)
    assert (result.lower_bound, result.proven_optimal) == (None, False)
    assert "memory cap" in result.proof_note


def test_a_fleet_too_large_to_bound_says_so():
    sites = [Site(i, i % 15, i // 15, opens=0, closes=1000) for i in range(202)]
    instance = replace(Instance("grid", sites[0], sites[1:], 10), departure="cheapest")
    result = solve(instance, prove=True, iterations=1, workers=1)
    assert result.lower_bound is None
    assert "only tried for up to 200 customers" in result.proof_note
