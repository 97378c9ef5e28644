"""What the parts of a proof have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes
from solver.methods.best.planning import Hints
from solver.methods.partitioning import best_partition
from solver.methods.proof import tuning
from solver.methods.proof.pricing import Pricer
from solver.methods.separation import Memory, violated_cuts
from solver.model.errors import InputError
from solver.model.plan import Plan, price_plan
from solver.model.problem import COST_TOLERANCE, Problem
from solver.model.route import Tour
from solver.programs.cut_lp import CutLp
from solver.programs.duals import Duals
from solver.programs.partition_lp import Solution


@dataclass
class Shared:
    """What all nodes work against. `plan` has always been checked by the model."""

    problem: Problem
    plan: Plan
    pricer: Pricer
    halt: Array
    hints: Hints = field(default_factory=Hints)
    seconds_left: Callable[[], float] = lambda: math.inf

    @property
    def ceiling(self) -> float:
        """A node whose bound reaches this holds no cheaper plan."""
        return self.plan.cost.total * (1 - COST_TOLERANCE)

    @property
    def mean_share(self) -> float:
        """Of the plan's cost, for one customer."""
        return self.plan.cost.total / self.problem.customer_count

    @property
    def mean_leg(self) -> float:
        """As `mean_share`, without the fixed cost."""
        return (self.plan.cost.total - self.plan.cost.fixed) / self.problem.customer_count

    @property
    def vehicles_are_dear(self) -> bool:
        return self.plan.cost.fixed > tuning.DEAR_VEHICLE * self.plan.cost.total

    def stride(self, value: float) -> float:
        """What progress from this LP value is measured against: the gap, unless that is so wide
        that the plan is likely to be poor."""
        return min(max(0.0, self.ceiling - value), tuning.STRIDE_LEGS * self.mean_leg)

    def offer(self, tours: list[Tour]) -> bool:
        """Returns whether the routes make a plan."""
        if sum(map(len, tours)) != self.problem.customer_count:
            return False
        try:
            plan = price_plan(self.problem, tours)
        except InputError:
            return False
        self.plan = min(self.plan, plan, key=lambda one: one.cost.total)
        return True


class StuckError(Exception):
    """A node can get no further. The message completes "The proof ended early because ..."."""


class Node(ABC):
    """A set of plans. Those that cost less than both `bound` and the ceiling are other nodes' too,
    or are matched by plans of theirs."""

    def __init__(self, shared: Shared, lp: CutLp, bound: float) -> None:
        self.shared, self.lp, self.bound = shared, lp, bound
        self._value, self._stalls = -math.inf, 0

    @property
    def fleet(self) -> range:
        return self.lp.fleet

    @property
    def vehicles(self) -> int:
        """The size in its fleet that is nearest to the best plan's."""
        return min(max(self.shared.plan.vehicles, self.fleet[0]), self.fleet[-1])

    @abstractmethod
    def advance(self, others: list["Node"]) -> list["Node"]:
        """Do one step of work, and return the nodes that now stand for this one."""

    def solved(self, solution: Solution | None) -> Solution:
        if solution is None:
            raise StuckError("the LP solver met numerical trouble")
        return solution

    def pass_on(self, solution: Solution) -> None:
        """It may be a plan, and is otherwise a good start for the search."""
        used = self.lp.used(solution)
        shares = dict(zip(tours_of(used), used.costs.tolist(), strict=True))
        self.shared.offer(list(shares))
        self.shared.hints.shares[round(sum(shares.values()))] = shares

    def raise_artificial_costs(self, solution: Solution) -> bool:
        """If the LP leans on its artificial variables, make them dearer and return True."""
        costs = self.lp.artificial_costs
        raised = solution.artificial > 1e-6 and costs.min() < 1000 * self.shared.ceiling
        if raised:
            self.lp.set_artificial_costs(3 * costs)
        return bool(raised)

    def cuts_have_stalled(self, solution: Solution, rounds: float = 1) -> bool:
        """To be asked once after so many rounds of cuts."""
        gain, self._value = solution.value - self._value, solution.value
        self._stalls += gain < rounds * tuning.LEAST_GAIN * self.shared.stride(solution.value)
        return self._stalls >= tuning.STALLS

    def add_cuts(self, solution: Solution, used: Routes, memory: Memory) -> bool:
        """In place of those that the solution does not need. Returns whether there were any."""
        room = min(tuning.CUTS_A_ROUND, tuning.MOST_CUTS - len(solution.duals.charges))
        if cuts := violated_cuts(used, self.lp.sites, room, memory):
            self.lp.keep_cuts([*solution.duals.charges])
            self.lp.add_cuts(cuts)
        return bool(cuts)

    def search(self, routes: Routes, duals: Duals, below: float) -> bool:
        """Look for a plan cheaper than `below`; `routes` must hold all that one could use.

        Returns whether the search was exhaustive, in which case the bound has risen that far.
        """
        shared = self.shared
        found = best_partition(routes, duals, self.fleet, below, tuning.SEARCH_WORK, shared.halt)
        exhaustive = (not found.tours or shared.offer(found.tours)) and found.exhaustive
        if exhaustive:
            reached = shared.ceiling if found.tours else below * (1 - COST_TOLERANCE)
            self.bound = max(self.bound, reached)
        return exhaustive


def tours_of(routes: Routes) -> list[Tour]:
    return [routes.tour(route) for route in range(len(routes.costs))]
