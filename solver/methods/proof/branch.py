"""A node of branch-cut-and-price: the plans with a fleet in some range that keep to some arcs.

Column generation and cuts raise its bound, until the routes that could be part of a cheaper plan
are few enough to list. If cuts stall first, it is split.
"""

import copy
import math
from typing import Self

from solver.kernels.route_pool import Routes
from solver.methods.partitioning import solve_by_sifting
from solver.methods.proof import tuning
from solver.methods.proof.branching import strongest, unsettled_arcs, without_and_with
from solver.methods.proof.column_generation import Certificate, TooHardError
from solver.methods.proof.listed import Listed
from solver.methods.proof.listing import climb
from solver.methods.proof.node import Node, Shared, StuckError
from solver.methods.proof.pricing import Pricing, Subproblem
from solver.methods.proof.reduced_cost_fixing import CompletionBounds
from solver.methods.proof.relaxation import Relaxation
from solver.methods.route_arcs import off_the_graph
from solver.programs.partition_lp import Solution


class Branch(Relaxation):
    def __init__(self, shared: Shared, fleet: range, bound: float, seeds: Routes) -> None:
        super().__init__(shared, fleet, bound)
        self._seeds: Routes | None = seeds
        self._next_fixing_gap = math.inf
        self._first_reach, self._listable = 0.0, math.inf
        # On long routes, early cuts can put a first good bound out of pricing's reach.
        self._rough_rounds = 0 if self.has_long_routes else tuning.FIRST_ROUGH_ROUNDS
        self._partial_legs = tuning.PARTIAL_LEGS

    def advance(self, others: list[Node]) -> list[Node]:
        shared, lp = self.shared, self.lp
        if self._seeds is not None:
            solve_by_sifting(lp, self._seeds, shared.halt)
            self._seeds = None
        solution = self.solved(lp.solve(shared.halt))
        if self._forbid_overloads(self.lp.used(solution), tuning.GROSS_OVERLOAD):
            return [self]
        try:
            done = self.columns.round(
                lp, solution, self.vehicles, self.bound, shared, roughly=self._rough_rounds > 0
            )
        except TooHardError:
            return self._ease_pricing(solution)
        # What holds for all routes holds for every node.
        everywhere = self.columns.subproblem.latest is None
        for node in (self, *others) if everywhere else (self,):
            node.bound = max([node.bound, *(one.bound(node.fleet) for one in done.certificates)])
        if self.bound < shared.ceiling and done.settled:
            return self._tighten_unproven(solution)
        if self.bound < shared.ceiling and done.converged:
            rounds = 1 + (tuning.ROUGH_ROUNDS - self._rough_rounds) / 2
            self._rough_rounds = tuning.ROUGH_ROUNDS
            return self._tighten(solution, done.certificates[-1], rounds)
        return [self]

    def _tighten_unproven(self, solution: Solution) -> list[Node]:
        """Remedies that need no bound are applied without waiting for exact pricing."""
        shared, used = self.shared, self.lp.used(solution)
        self.pass_on(solution)
        gap = shared.ceiling - solution.value
        if gap > tuning.ROUGH_LEGS * shared.mean_leg:
            if self.raise_artificial_costs(solution):
                return [self]
            if self._mixes_fleets(used) and shared.vehicles_are_dear:
                return self._split_fleet(int(used.costs.sum()) + 1)
            if self._forbid_overloads(used, tuning.OVERLOAD) or self._cut(solution, used):
                self._rough_rounds -= 1
                return [self]
        self._rough_rounds = 0
        return [self]

    def _mixes_fleets(self, used: Routes) -> bool:
        return bool(self.fleet[0] + 0.01 < used.costs.sum() < self.fleet[-1] - 0.01)

    def _tighten(self, solution: Solution, certificate: Certificate, rounds: float) -> list[Node]:
        """Column generation has converged: if that is not enough, try the cheapest remedy first."""
        shared, used = self.shared, self.lp.used(solution)
        self.pass_on(solution)
        if self.bound >= shared.ceiling or self.raise_artificial_costs(solution):
            return [self]
        vehicles, mixes_fleets = used.costs.sum(), self._mixes_fleets(used)
        if mixes_fleets and shared.vehicles_are_dear:
            return self._split_fleet(int(vehicles) + 1)
        gap = shared.ceiling - certificate.bound(self.fleet)
        if gap < min(self._next_fixing_gap, self._widest_fixing_gap(stalled=False)):
            listed = self._fix_by_reduced_cost(certificate, stalled=False)
            if listed is not None:
                return listed
        # A list of the plans just above the bound gains more than the last few cuts would.
        left = self.columns.pricings_in(shared.seconds_left())
        ending = self._partial_legs > 0 and tuning.LAST_LISTING[0] < left < tuning.LAST_LISTING[1]
        stalled = self.cuts_have_stalled(solution, rounds) or ending
        if not ending and self._forbid_overloads(used, tuning.OVERLOAD):
            return [self]
        if not stalled and self._cut(solution, used):
            return [self]
        if not ending and self._forbid_overloads(used, 0.0):
            return [self]
        if mixes_fleets and 0.1 < vehicles % 1 < 0.9:
            return self._split_fleet(int(vehicles) + 1)
        slack = solution.value - certificate.bound(self.fleet)
        loose = slack > 2 * tuning.HEURISTIC_CONVERGED * shared.stride(solution.value)
        if loose and not self.columns.closely and not ending:
            # A list grows steeply with the gap, so the last of it is worth closing first.
            self.columns.closely, self._rough_rounds = True, 0
            return [self]
        listed = self._fix_by_reduced_cost(certificate, stalled=True)
        return self._split_on_arc(certificate) if listed is None else listed

    def _fix_by_reduced_cost(self, certificate: Certificate, *, stalled: bool) -> list[Node] | None:
        """Eliminate arcs, and list routes. Returns the nodes that stand for this one, if new."""
        shared, floor = self.shared, certificate.bound(self.fleet)
        gap, in_part = shared.ceiling - floor, stalled and self._partial_legs > 0
        self._next_fixing_gap = min(self._next_fixing_gap, tuning.FIXING_AGAIN * gap)
        bounds, small = None, self.columns.work[Pricing.EXACT] < tuning.CHEAP_PRICING_WORK
        if small or gap < self._widest_fixing_gap(stalled):
            bounds = self._completion_bounds(certificate, gap)
        if bounds is not None:
            self.columns.subproblem = self._windows_fixed(certificate, gap)
            self._keep_to(bounds.arcs)
        elif in_part:
            bounds = self._completion_bounds(
                certificate, min(gap, self._partial_legs * shared.mean_leg)
            )
        if bounds is None or (not stalled and gap > tuning.LISTING_AGAIN * self._listable):
            return None
        most_paths = tuning.MOST_PATHS if stalled else tuning.SOME_PATHS
        most_paths = int(min(most_paths, 1 + tuning.PATHS_A_SECOND * max(shared.seconds_left(), 0)))
        ladder = climb(
            shared, bounds, certificate, self.fleet, self._first_reach, most_paths, in_part=in_part
        )
        self._first_reach, self._listable = ladder.short_reach, ladder.longest_reach
        if in_part:
            self._partial_legs *= tuning.PARTIAL_GROWTH if self._listable == math.inf else 0
        if self.bound >= shared.ceiling:
            return []
        if ladder.routes is None:
            return None
        if floor + ladder.reach >= shared.ceiling:
            return [Listed.after(self, ladder.routes, certificate.duals)]
        if in_part and floor + ladder.reach > self.bound:
            # The best plan is likeliest just above the bound, so those plans get a node apart.
            near = Listed.after(self, ladder.routes, certificate.duals, floor + ladder.reach)
            self.bound = floor + ladder.reach
            return [near, self]
        return None

    def _widest_fixing_gap(self, stalled: bool) -> float:
        slow = self.columns.work[Pricing.EXACT] > tuning.SLOW_FIXING_WORK
        legs = tuning.SLOW_FIXING_LEGS if slow else (1 + stalled) * tuning.FIXING_LEGS
        return legs * self.shared.mean_leg

    def _windows_fixed(self, certificate: Certificate, gap: float) -> Subproblem:
        subproblem, windows = self.columns.subproblem, self.shared.pricer.windows
        if subproblem.latest is not None:
            return subproblem
        return subproblem._replace(latest=windows.latest(certificate.duals.customers, gap))

    def _completion_bounds(self, certificate: Certificate, gap: float) -> CompletionBounds | None:
        work = tuning.FIXING_WORK + tuning.FIXING_EFFORT * self.columns.work[Pricing.EXACT]
        subproblem, limit = self._windows_fixed(certificate, gap), certificate.least + gap
        return CompletionBounds.find(self.shared.pricer, certificate.duals, subproblem, limit, work)

    def _twin(self) -> Self:
        self._value, self._stalls, self._may_cut = -math.inf, tuning.STALLS - 1, True
        self.columns.closely = False
        twin = copy.copy(self)
        twin.lp, twin.columns = self.lp.copy(), self.columns.copy()
        return twin

    def _split_fleet(self, at: int) -> list[Node]:
        larger, fleet = self._twin(), self.fleet
        self._stalls = larger._stalls = 0
        larger.lp.set_fleet(range(at, fleet.stop))
        self.lp.set_fleet(range(fleet.start, at))
        return [self, larger]

    def _split_on_arc(self, certificate: Certificate) -> list[Node]:
        gap = self.shared.ceiling - certificate.bound(self.fleet)
        self.columns.subproblem = self._windows_fixed(certificate, max(gap, 0.0))
        lp, arcs, halt = self.lp, self.columns.subproblem.arcs, self.shared.halt
        solution = self.solved(lp.solve(halt))
        candidates = unsettled_arcs(self.lp.used(solution), arcs)
        if not candidates:
            raise StuckError("the routes that could still matter are too many to list")
        graphs = {arc: without_and_with(arcs, arc) for arc in candidates}
        arc = strongest(
            lp,
            solution,
            candidates,
            lambda a: [off_the_graph(lp.routes, g) for g in graphs[a]],
            halt,
        )
        children = [self, self._twin()]
        for child, graph in zip(children, graphs[arc], strict=True):
            child._keep_to(graph)
        return [*children]
