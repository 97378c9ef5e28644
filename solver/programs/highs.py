"""Pyomo's persistent HiGHS interface, made quiet and interruptible."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from pyomo.contrib.solver.solvers.highs import Highs

from solver.model.travel import Floats

# Integer programs are scaled to about this total, far above HiGHS's absolute tolerances.
SCALED_COST = 1e6
_MOST_SLICES = 1000


def quiet_highs(**options: object) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def solve_lp(highs: Any, seconds: float, interrupted: Callable[[], bool], pivots: int) -> bool:
    """Solve in slices of so many pivots, so that a stop is noticed. Returns whether it is optimal.

    Slices of time would make the optimal vertex, and so the plan, depend on the machine's load.
    """
    # HiGHS compares its limit with the time spent in all runs of this object.
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0.01))
    for done in range(_MOST_SLICES):
        highs.setOptionValue("simplex_iteration_limit", pivots + done * pivots // 10)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit or interrupted():
            break
        # A presolved LP that is cut short leaves no basis, so each slice would start afresh.
        highs.setOptionValue("presolve", "off")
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

    def start_from(self, values: Sequence[tuple[Any, float]]) -> None:
        """Suggest values for some variables; HiGHS completes them to a solution if it can."""
        places = [self._pyomo_var_to_solver_var_map[id(variable)] for variable, _ in values]
        self.highs.setSolution(len(places), places, [float(value) for _, value in values])

    def solve_mip(
        self,
        variables: Sequence[Any],
        on_solution: Callable[[Floats], object],
        on_bound: Callable[[float], object],
        halt: NDArray[np.bool_],
    ) -> float:
        """Solve with no gap allowed, until `halt[0]` is set. Returns the bound reached.

        `on_solution` gets the values of `variables` in each better solution.
        """
        highs = self.highs
        places = [self._pyomo_var_to_solver_var_map[id(variable)] for variable in variables]

        def on_check(event: Any) -> None:
            on_bound(event.data_out.mip_dual_bound)
            if halt[0]:
                event.interrupt()

        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.cbMipInterrupt.subscribe(on_check)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: on_solution(np.array(event.data_out.mip_solution)[places])
        )
        highs.run()
        status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
        if status == statuses.kOptimal:
            on_solution(self.values(variables))
        if status in (statuses.kOptimal, statuses.kInterrupt):
            return float(highs.getInfo().mip_dual_bound)
        return math.inf if status == statuses.kInfeasible else -math.inf

    @property
    def objective_value(self) -> float:
        return float(self.highs.getInfo().objective_function_value)

    def values(self, variables: Iterable[Any]) -> Floats:
        places = [self._pyomo_var_to_solver_var_map[id(variable)] for variable in variables]
        return np.array(self.highs.getSolution().col_value, dtype=np.float64)[places]

    def duals(self, constraints: Iterable[Any]) -> Floats:
        places = [self._pyomo_con_to_solver_con_map[constraint] for constraint in constraints]
        return np.array(self.highs.getSolution().row_dual, dtype=np.float64)[places]
