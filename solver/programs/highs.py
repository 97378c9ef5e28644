"""Pyomo's persistent HiGHS interface, made quiet and interruptible."""

from collections.abc import Callable, Iterable
from typing import Any

import highspy
import numpy as np
from pyomo.contrib.solver.solvers.highs import Highs

from solver.model.travel import Floats


def quiet_highs(**options: object) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def run_highs(highs: Any, seconds: float) -> bool:
    """Solve for at most `seconds`, and say whether the optimum was reached."""
    # HiGHS compares its limit with the time spent in all runs of this object.
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 1e-3))
    highs.run()
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


class Session(Highs):  # type: ignore[misc]
    """Keeps one Pyomo model loaded in HiGHS, with its basis, from one solve to the next.

    Pyomo's own `solve` redirects the process's output to capture the log, which can deadlock and
    swallows a progress bar. Here Pyomo translates the model and HiGHS is run directly.
    """

    def __init__(self, model: Any, **options: object) -> None:
        super().__init__()
        self._model = model
        self.highs = self._solver_model = quiet_highs(**options)
        self.add_block(model)

    def solve_until(self, seconds: float, interrupted: Callable[[], bool]) -> bool:
        """Solve an LP in slices, so that a stop is noticed. Returns whether it is optimal."""
        while not run_highs(self.highs, min(seconds, 0.25)):
            out_of_time = self.highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
            if not out_of_time or interrupted():
                return False
        return True

    @property
    def objective_value(self) -> float:
        return float(self.highs.getInfo().objective_function_value)

    def values(self, variables: Iterable[Any]) -> Floats:
        places = [self._pyomo_var_to_solver_var_map[id(variable)] for variable in variables]
        return np.array(self.highs.getSolution().col_value, dtype=np.float64)[places]

    def duals(self, constraints: Iterable[Any]) -> Floats:
        places = [self._pyomo_con_to_solver_con_map[constraint] for constraint in constraints]
        return np.array(self.highs.getSolution().row_dual, dtype=np.float64)[places]
