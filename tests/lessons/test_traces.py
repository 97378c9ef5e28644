import pytest
from pytest import approx

from solver import solve
from solver.lessons.explaining import inherited, lp_value, moved, placings, reduced_cost
from solver.lessons.recording import example, record_columns, record_genetic, record_insertion
from tests.support import model_cost


@pytest.mark.parametrize("seed", range(3))
def test_the_terms_add_up_and_the_kernel_chose_the_cheapest_place(seed):
    problem = example(12)
    for step in record_insertion(problem, seed):
        options = placings(problem, step)
        chosen = options[step.place]
        assert chosen.total == approx(min(one.total for one in options if not one.faults))
        assert chosen.total == approx(chosen.route.cost.total - model_cost(problem, step.tour))


def test_tracing_changes_nothing_and_the_duals_pay():
    problem = example(25)
    runs = record_columns(problem, 0)
    untraced = solve(problem.instance, method="hih", settings={"plans_per_round": 4})
    assert runs[True].result.plan == untraced.plan
    assert min(map(lp_value, runs[True].rounds)) < min(map(lp_value, runs[False].rounds))
    for trace in runs[True].rounds:
        assert all(reduced_cost(trace, tour) < 0 for tour in trace.columns)
        routes = sum(y * model_cost(problem, tour) for tour, y in trace.weights.items())
        assert trace.prices.lp_value == approx(routes)


def test_births_show_a_crossover_a_swap_and_a_screm():
    run = record_genetic(example(12, fixed_cost=1000), 0)
    for birth in run.swaps:
        child = [gene for tour in birth.crossed for gene in tour]
        assert set(child[birth.start : birth.end]) == inherited(birth)
        assert len(moved(birth)) == 2
    assert any((gene,) in run.screms[0].crossed for gene in moved(run.screms[0]))
    assert min(run.costs[-1]) <= min(run.costs[0])
