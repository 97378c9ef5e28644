import numpy as np
import pytest
from pytest import approx

from solver.programs.highs import quiet_highs
from solver.programs.simplex import Simplex

GO_ON = np.zeros(1, np.bool_)


def least_cost(lp, matrix):
    highs, columns = quiet_highs(), np.vstack([np.eye(len(lp.limits)), matrix])
    highs.addRows(len(lp.limits), lp.limits, lp.limits, 0, np.zeros(len(lp.limits), int), [], [])
    for column, cost, allowed in zip(columns, lp.costs, lp.allowed, strict=True):
        rows = np.flatnonzero(column)
        highs.addCol(cost, 0, np.inf if allowed else 0, len(rows), rows, column[rows])
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("seed", range(6))
def test_after_any_change_the_value_is_that_of_highs_and_the_duals_prove_it(seed):
    random, rows = np.random.default_rng(seed), 10 + 7 * seed
    lp, matrix = Simplex(np.ones(rows), np.full(rows, 3000.0)), np.zeros((0, rows))

    def entries(*shape):
        return random.choice([0, 1, 2], shape, p=[0.8, 0.19, 0.01])

    for change in [0, *random.integers(6, size=25)]:
        height = len(lp.limits)
        if change < 2:
            # Few distinct costs, and some columns twice, make many ties.
            new = entries(30, height)[random.integers(30, size=40)]
            lp.add_columns(new, 100.0 * random.integers(8, 11, 40))
            matrix = np.vstack([matrix, new])
        elif change == 2:
            new = entries(len(matrix), 5)
            lp.add_rows(new, np.ones(5))
            matrix = np.hstack([matrix, new])
        elif change == 3:
            kept = (np.arange(height) < rows) | (random.random(height) < 0.5)
            lp.keep_rows(kept)
            matrix = matrix[:, kept]
        elif change == 4:
            kept = lp.basic[height:] | (random.random(len(matrix)) < 0.7)
            lp.keep_columns(kept)
            matrix = matrix[kept]
        else:
            lp = lp.copy()
            lp.allowed = lp.allowed & np.append([True] * height, random.random(len(matrix)) < 0.8)
        values, duals = lp.solve(GO_ON)
        columns = np.vstack([np.eye(len(lp.limits)), matrix])
        assert values @ columns == approx(lp.limits)
        assert values.min() > -1e-7
        assert values[~lp.allowed] == approx(0, abs=1e-7)
        assert (lp.costs - columns @ duals)[lp.allowed].min() > -1e-6
        assert [values @ lp.costs, duals @ lp.limits] == approx([least_cost(lp, matrix)] * 2)


def test_a_halted_solve_has_no_answer():
    assert Simplex(np.ones(2), np.ones(2)).solve(~GO_ON) is None
