"""A node whose routes are found by pricing, and the ways to tighten or ease its relaxation."""

from collections.abc import Callable

import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, select
from solver.methods.proof import tuning
from solver.methods.proof.column_generation import ColumnGeneration
from solver.methods.proof.ng_routes import without_loops
from solver.methods.proof.node import Node, Shared, StuckError, tours_of
from solver.methods.proof.pricing import Pricing, Subproblem
from solver.methods.proof.smoothing import Smoothing, first_guess
from solver.methods.route_arcs import off_the_graph
from solver.methods.separation import Memory
from solver.programs.cut_lp import CutLp
from solver.programs.partition_lp import Solution


class Relaxation(Node):
    def __init__(self, shared: Shared, fleet: range, bound: float) -> None:
        net, route_cost = shared.pricer.net, shared.plan.cost.total / shared.plan.vehicles
        artificial = tuning.ARTIFICIAL_SHARES * shared.mean_share + net.cost[0] + net.cost[:, 0]
        artificial[0] = 2 * route_cost
        super().__init__(shared, CutLp(len(net.sites), fleet, route_cost, artificial), bound)
        full = net.sites["demand"].sum() > tuning.FULL_FLEET * net.capacity * self.vehicles
        count_load = bool(full) and not self.has_long_routes
        self.columns = ColumnGeneration(
            shared.pricer, Subproblem(shared.pricer.all_arcs, count_load)
        )
        self.columns.smoothing = Smoothing(first_guess(net, shared.plan.tours))
        self._may_cut = True

    @property
    def has_long_routes(self) -> bool:
        return self.shared.problem.customer_count > tuning.LONG_ROUTE * self.vehicles

    def start_from(self, other: "Relaxation") -> None:
        """Take another's routes and duals as a first guess."""
        self.lp.add_routes(other.lp.routes)
        if centre := other.columns.smoothing.centre:
            self.columns.smoothing = Smoothing(centre)
        self.columns.work = dict(other.columns.work)

    def _ease_pricing(self, solution: Solution) -> list[Node]:
        """Keep only the dearer half of the cuts. With none, counting load may shorten the paths."""
        if not self.lp.cuts and not self.columns.subproblem.count_load:
            self._forbid_overloads(self.lp.used(solution), -1.0)
            return [self]
        if not self.lp.cuts:
            raise StuckError(f"labelling reached its memory cap of {tuning.LABEL_MEGABYTES} MB")
        charges = solution.duals.charges
        self.lp.keep_cuts(sorted(charges, key=lambda cut: -charges[cut])[: len(charges) // 2])
        self._may_cut = False
        return [self]

    def _cut(self, solution: Solution, used: Routes) -> bool:
        """Add cuts and forbid loops, if pricing can bear it. Returns whether the LP has changed."""
        work = self.columns.work.get(Pricing.EXACT, 0)
        if not self._may_cut or work >= tuning.SLOW_PRICING_WORK:
            return False
        long = len(used.stops) > tuning.LONG_ROUTE * len(used.costs)
        memory = Memory.ARCS if long or work > tuning.SITE_MEMORY_WORK else Memory.SITES
        return self.add_cuts(solution, used, memory) | self._forbid_loops(used)

    def _forbid_overloads(self, used: Routes, allowed: float) -> bool:
        """Count load from now on, if the LP carries more than so many loads too many."""
        net, subproblem = self.shared.pricer.net, self.columns.subproblem

        def excess(routes: Routes) -> Array:
            loads = np.add.reduceat(net.sites["demand"][routes.stops], routes.starts[:-1])
            return np.maximum(0, loads / net.capacity - 1)

        if subproblem.count_load or excess(used) @ used.costs <= allowed:
            return False
        self.columns.subproblem = subproblem._replace(count_load=True)
        self._forbid(lambda routes: excess(routes) > 0)
        return True

    def _forbid_loops(self, used: Routes) -> bool:
        ng = self.shared.pricer.ng
        ng.forbid_loops(tours_of(used))
        if not ng.forbids(used).any():
            return False
        lp = self.lp
        forbidden = ng.forbids(lp.routes) & lp.allowed
        # Without stand-ins for these, the LP would have to be built up again from little.
        mended = without_loops(self.shared.pricer.net, select(lp.routes, np.flatnonzero(forbidden)))
        self._forbid(ng.forbids)
        if len(mended.costs):
            usable = ~off_the_graph(mended, self.columns.subproblem.arcs)
            lp.add_routes(select(mended, np.flatnonzero(usable)))
        return True

    def _keep_to(self, arcs: Array) -> None:
        self.columns.subproblem = self.columns.subproblem._replace(arcs=arcs)
        self._forbid(lambda routes: off_the_graph(routes, arcs))

    def _forbid(self, ruled_out: Callable[[Routes], Array]) -> None:
        self.lp.forbid(ruled_out(self.lp.routes))
        self.columns.pool = self.columns.pool.without(ruled_out)
