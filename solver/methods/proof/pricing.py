"""The subproblem of the proof: routes of low reduced cost, and the least there is.

Labelling is bidirectional (Righini and Salani, 2006), and the time at which the two directions
meet moves to even out their work (Tilk et al., 2017).
"""

import math
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solver.kernels.network import Array, Network, frozen
from solver.kernels.proof.buckets import WORK
from solver.kernels.proof.concatenation import JOIN, concatenate, joined_routes
from solver.kernels.proof.dominance import Slack
from solver.kernels.proof.labels import Graph
from solver.kernels.route_pool import Routes
from solver.methods.proof import tuning
from solver.methods.proof.labeller import NO_SLACK, Labeller
from solver.methods.proof.ng_routes import Neighbourhoods
from solver.methods.proof.window_reduction import WindowReduction
from solver.model.problem import TIME_TOLERANCE
from solver.programs.duals import Duals


class Pricing(IntEnum):
    """Only EXACT proves anything. The heuristics try few arcs, and drop labels too readily."""

    RELAXED_DOMINANCE = 0
    WIDE_SLACK = 1
    NARROW_SLACK = 2
    EXACT = 3


class Subproblem(NamedTuple):
    """`arcs[i, j]` says whether a route may go from i to j. Overloads pass unless `count_load`.

    While `latest` is None, each pricing reduces the windows to suit its duals, and `arcs` must be
    all that there are. So the latest arrivals are fixed before any arc is taken out.
    """

    arcs: Array
    count_load: bool
    latest: Array | None = None


class Priced(NamedTuple):
    """Routes by rising reduced cost, and the least reduced cost met."""

    routes: Routes
    least: float


class Pricer:
    def __init__(self, net: Network, halt: Array, neighbours: int | None = None) -> None:
        sites = net.sites.copy()
        # A hard window is late only within the tolerance, which is not worth a hinge.
        sites["late_rate"][sites["latest"] <= sites["closes"] + 2 * TIME_TOLERANCE] = 0
        self.net, self.halt = net._replace(sites=sites), halt
        usual = tuning.FIRST_NEIGHBOURS if net.early_rate else tuning.FIRST_NEIGHBOURS_IF_FREE
        self.ng = Neighbourhoods(net, neighbours or usual)
        self.labeller, self._last_work = Labeller(net, halt), dict[Pricing, int]()
        self.has_spare_core: Callable[[], bool] = lambda: False
        self.windows, self.midpoints = WindowReduction(self.net), dict[Pricing, float]()
        earliest = (sites["opens"] + sites["service"])[:, None] + net.time
        latest = (sites["closes"] + sites["service"])[:, None] + net.time
        waiting = net.early_rate * np.maximum(0, sites["opens"] - latest)
        lateness = sites["late_rate"] * np.maximum(0, earliest - sites["closes"])
        self._least_cost = net.cost + waiting + lateness
        self._earliest = earliest
        self._short_leg = float(np.sort(self._least_cost, axis=1)[:, :5].mean())
        self.all_arcs = (earliest <= sites["latest"]) & ~np.eye(len(sites), dtype=np.bool_)

    def graph(self, duals: Duals, subproblem: Subproblem) -> Graph:
        net, ng, sites = self.net, self.ng, self.net.sites.copy()
        if subproblem.latest is None:
            assert subproblem.arcs is self.all_arcs
            sites["latest"] = self.windows.latest(duals.customers)
        else:
            sites["latest"] = subproblem.latest
        usable = subproblem.arcs & (self._earliest <= sites["latest"])
        return Graph(
            net._replace(cost=frozen(np.where(usable, net.cost, np.inf)), sites=sites),
            duals.customers,
            duals.cuts,
            net.sites["demand"] * subproblem.count_load,
            ng.neighbours,
            ng.bit_of,
            ng.common,
            ng.deadlines(sites),
            float(net.sites["opens"].max()),
        )

    def midpoint(self, pricing: Pricing) -> float:
        depot = self.net.sites[0]
        known = [self.midpoints[one] for one in Pricing if one <= pricing and one in self.midpoints]
        return known[-1] if known else float(depot["opens"] + depot["latest"]) / 2

    def price(
        self,
        duals: Duals,
        subproblem: Subproblem,
        pricing: Pricing,
        most_work: float = math.inf,
        tried: Array | bool = False,
        *,
        many: bool = False,
    ) -> Priced | None:
        """The best route and a few or `many` others. None if halted, or out of memory or work.

        Heuristics use the arcs marked in `tried`, besides those that look likeliest.
        """
        if pricing is not Pricing.EXACT:
            arcs = self._likeliest(duals, subproblem.arcs) | (subproblem.arcs & tried)
            latest = self.windows.latest(duals.customers)
            latest = latest if subproblem.latest is None else np.minimum(latest, subproblem.latest)
            subproblem = Subproblem(arcs, subproblem.count_load, latest)
        graph, labeller = self.graph(duals, subproblem), self.labeller
        midpoint, slack = self.midpoint(pricing), self._slack(pricing)
        at_once = self._last_work.get(pricing, 0) > tuning.TWO_CORE_WORK and self.has_spare_core()
        ahead, behind = labeller.sweep_both(graph, midpoint, most_work, slack, at_once=at_once)
        if not (ahead and behind):
            # Or else it would fail in the same direction, again and again.
            self._move_midpoint(pricing, tuning.MIDPOINT_RETREAT * (1 if ahead else -1))
            return None
        work = [int(store.used[WORK]) for store in (labeller.forward, labeller.backward)]
        self._last_work[pricing] = sum(work)
        a_customer = tuning.POOLED_A_CUSTOMER if many else tuning.ROUTES_A_CUSTOMER
        joins = np.zeros((2 * len(graph.demands), a_customer), JOIN)
        joins["cost"], labeller.backward.used[WORK] = np.inf, 0
        concatenate(graph, labeller.forward, labeller.backward, joins, self.halt)
        if self.halt[0]:
            return None
        labeller.work += int(labeller.backward.used[WORK])
        imbalance = math.log(tuning.BACKWARD_WEIGHT * work[1] / max(work[0], 1) + 1e-9)
        self._move_midpoint(pricing, tuning.MIDPOINT_STEP * min(max(imbalance, -2), 2))
        joins = joins[joins["cost"] < np.inf]
        joins = joins[np.argsort(joins["cost"], kind="stable")]
        routes = joined_routes(self.net, labeller.forward.labels, labeller.backward.labels, joins)
        return Priced(routes, float(joins["cost"].min(initial=np.inf)))

    def _slack(self, pricing: Pricing) -> Slack:
        if pricing is Pricing.EXACT:
            return NO_SLACK
        legs, loads = tuning.SLACK[pricing]
        relaxed = pricing is Pricing.RELAXED_DOMINANCE
        return Slack(legs * self._short_leg, loads * self.net.capacity, relaxed)

    def _move_midpoint(self, pricing: Pricing, share_of_day: float) -> None:
        opens, closes = self.net.sites[0]["opens"], self.net.sites[0]["latest"]
        moved = self.midpoint(pricing) + share_of_day * (closes - opens)
        self.midpoints[pricing] = float(np.clip(moved, opens, closes))

    def _likeliest(self, duals: Duals, arcs: Array) -> Array:
        """The depot's arcs, and the best few into and out of each customer."""
        few = tuning.LIKELY_ARCS
        if len(arcs) <= few + 1:
            return arcs
        earnings = duals.customers[:, None] + duals.customers
        worth = np.where(arcs, self._least_cost - earnings / 2, np.inf)[1:, 1:]
        likely = arcs.copy()
        likely[1:, 1:] &= (worth <= np.partition(worth, few - 1, axis=0)[few - 1]) | (
            worth <= np.partition(worth, few - 1, axis=1)[:, few - 1, None]
        )
        return likely
