"""`solve`: the one way in to every method."""

from collections.abc import Callable, Mapping

from solver.methods.registry import DEFAULT_METHOD, find_method
from solver.methods.run import Run
from solver.methods.warm_up import warm_up
from solver.model.errors import number_faults, positive_faults, refuse
from solver.model.instance import Instance
from solver.model.obstacles import check_possible
from solver.model.prices import Prices
from solver.model.problem import Problem
from solver.model.result import Result, Update


def solve(
    instance: Instance,
    prices: Prices | None = None,
    *,
    method: str = DEFAULT_METHOD,
    hard_windows: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    settings: Mapping[str, object] | None = None,
    progress: Callable[[Update], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Plan routes for `instance`, at the paper's prices unless others are given.

    The method ends by itself, after `time_limit` seconds, or once `stop()` is true, and returns
    its best plan so far. Compiling on first use is not counted. `progress` is called every round.

    Raises InputError for bad arguments, ImpossibleError if no plan can exist, and NoPlanError if
    none was found.
    """
    found = find_method(method)
    checked_settings = found.settings.from_mapping(settings or {})
    refuse(
        number_faults("The seed", seed, most=2.0**64, whole=True)
        + ([] if time_limit is None else positive_faults("The time limit", time_limit))
    )
    problem = Problem(instance, prices or Prices(), hard_windows)
    check_possible(problem)
    warm_up(method)
    run = Run(problem, seed, time_limit, progress, stop)
    found.search(run, checked_settings)
    return run.result(method)
