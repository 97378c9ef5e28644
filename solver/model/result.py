"""What a method reports while it runs and when it ends."""

from dataclasses import dataclass
from typing import Literal

from solver.model.plan import Plan
from solver.model.problem import Problem

Ending = Literal["finished", "time limit", "stopped"]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """One line of a run's history. Counts are totals so far.

    A round is a round of column generation, or a generation of the GA. `lp_value` includes the
    routes already fixed; it comes from heuristic pricing, so it is not a bound.
    """

    seconds: float
    round: int
    lp_value: float | None
    best_cost: float | None
    columns_added: int
    reductions: int


@dataclass(frozen=True, kw_only=True)
class Update:
    """What a progress callback receives: the newest line, and the best plan so far."""

    progress: Progress
    plan: Plan | None
    share_done: float


@dataclass(frozen=True, kw_only=True)
class Result:
    problem: Problem
    plan: Plan
    method: str
    seed: int
    seconds: float
    ending: Ending
    history: tuple[Progress, ...]
    lower_bound: float | None = None
    proven_optimal: bool = False
