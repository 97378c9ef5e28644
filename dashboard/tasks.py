"""The work that pages hand to worker processes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from solver.methods.solving import solve
from solver.methods.warm_up import warm_up
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Progress, Result, Update

Report = Callable[[Update], None]


class Task(Protocol):
    def run(self, report: Report, stop: Callable[[], bool]) -> Result | None: ...

    def salvage(self, plan: Plan, history: Sequence[Progress]) -> Result | None:
        """What can be kept from the reports of a worker that never finished."""


@dataclass(frozen=True)
class Solve:
    """Everything that decides a run. Two are equal when the controls that made them are."""

    problem: Problem
    method: str
    seed: int = 0
    time_limit: float | None = None
    settings: tuple[tuple[str, object], ...] = ()

    def run(self, report: Report, stop: Callable[[], bool]) -> Result:
        return solve(
            self.problem.instance,
            self.problem.prices,
            method=self.method,
            hard_windows=self.problem.hard_windows,
            seed=self.seed,
            time_limit=self.time_limit,
            settings=dict(self.settings),
            progress=report,
            stop=stop,
        )

    def salvage(self, plan: Plan, history: Sequence[Progress]) -> Result:
        return Result(
            problem=self.problem,
            plan=plan,
            method=self.method,
            seed=self.seed,
            seconds=history[-1].seconds,
            ending="stopped",
            history=tuple(history),
        )


@dataclass(frozen=True)
class WarmUp:
    method: str

    def run(self, report: Report, stop: Callable[[], bool]) -> None:
        warm_up(self.method)

    def salvage(self, plan: Plan, history: Sequence[Progress]) -> None:
        return None
