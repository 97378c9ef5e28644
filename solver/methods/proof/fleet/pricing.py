"""Pricing one type's routes, in the way that its relaxation calls for."""

import math
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property

import numpy as np

from solver.kernels.fleet_proof.labelling import DONE, HALTED, TOO_LONG
from solver.kernels.fleet_proof.subproblem import Subproblem
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import BY_BUCKETS, BY_LABELS, Columns, Routes
from solver.methods.proof.fleet.labeller import Labelled, Labeller
from solver.methods.proof.fleet.q_routes import QRoutes
from solver.methods.proof.fleet.relaxation import SHIFTS, TOLLS, Limit
from solver.methods.proof.fleet.rows import Rewards
from solver.methods.proof.fleet.tightening import Tightening
from solver.methods.proof.fleet.time_buckets import TimeBuckets
from solver.methods.proof.fleet.vehicle_type import TypeNetwork
from solver.methods.proof.node import StuckError


class Rigour(IntEnum):
    """QUICK labels try few legs, are compared loosely, and give no bound. Buckets always do."""

    QUICK = 0
    EXACT = 1


class Pricer(Tightening):
    """It starts in buckets of time, or failing those with q-routes, and may go on to labels."""

    def __init__(self, own: TypeNetwork, labeller: Labeller) -> None:
        super().__init__(own, TimeBuckets(own, labeller.cells))
        self.labeller, self._former_tolls = labeller, np.zeros(TOLLS)

    @cached_property
    def q_routes(self) -> QRoutes:
        return QRoutes(self.own)

    def price(
        self, rewards: Rewards, follows: Array, rigour: Rigour, wanted: float = math.inf
    ) -> tuple[float, Columns]:
        """A reduced cost that no route is below, and the best columns.

        Labels look only for those below `wanted`. The duals of the counts of routes are left out.
        """
        while not (found := self._try_pricing(rewards, follows, rigour, wanted)):
            pass
        return found

    def _try_pricing(
        self, rewards: Rewards, follows: Array, rigour: Rigour, wanted: float
    ) -> tuple[float, Columns] | None:
        """None if the relaxation had to change instead."""
        averaged = self.averaged
        rewards = rewards._replace(tolls=rewards.tolls * averaged)
        for limit in (Limit.WEIGHT, Limit.TRIPS):
            if averaged[limit]:
                self._former_tolls[limit] = rewards.tolls[limit]
        sub = self.own.subproblem(self.relaxation, rewards, follows)
        if not self.uses_labels:
            self.labels, self.coped = 0, [self.relaxation]
            if self.buckets.blocks:
                least, routes = self.buckets.price(sub, self.relaxation, rewards.tolls[SHIFTS])
            else:
                least, routes = self.q_routes.price(sub, self.relaxation)
            return least, self._columns(rewards, routes, BY_BUCKETS)
        if labelled := self._label(sub, rigour, wanted):
            least = min(wanted, float(labelled.records["total"].min()))
            return least, self._columns(rewards, labelled.best_routes(wanted), BY_LABELS)
        return None

    def _columns(self, rewards: Rewards, routes: Routes, origin: int) -> Columns:
        excess = self.own.excess(routes.paths, routes.duties)
        excess[:, SHIFTS] = routes.shifts
        costs = routes.reduced_costs + rewards.earned(routes.paths, excess)
        return Columns.of(self.own.kind, routes.paths, costs, excess, origin).only(costs < np.inf)

    def _label(self, sub: Subproblem, rigour: Rigour, wanted: float) -> Labelled | None:
        on_trial = self.relaxation is not self.coped[-1]
        quick = sub.rules["heuristic"] = rigour == Rigour.QUICK and not on_trial
        if quick:
            sub = sub._replace(follows=self._promising(sub))
        room = self.budget if quick or on_trial else self._room()
        labelled = self._below(sub, wanted, room, tuning.THRESHOLD_SHARES)
        if labelled.status == HALTED:
            raise StuckError("it was stopped")
        if quick:
            return labelled
        if labelled.status == DONE:
            self.labels = labelled.effort
            if on_trial:
                self.coped = [self.coped[0], *self.coped[1:][-2:], self.relaxation]
            return labelled
        if labelled.status == TOO_LONG:
            # Time does not end these routes, so their load and their number of stops must.
            self.relaxation = self.relaxation.tracking([Limit.WEIGHT, Limit.STOPS])
            self.coped = self.coped if on_trial else [*self.coped[:-1], self.relaxation]
        elif room is None:
            raise StuckError("pricing reached its memory cap")
        else:
            self._give_up(sub.follows)
        return None

    def _room(self) -> int | None:
        """With no looser relaxation to go back to, labels take all the room that they need."""
        return tuning.BEARABLE * self.budget if len(self.coped) > 1 else None

    def _below(
        self, sub: Subproblem, wanted: float, room: int | None, shares: Sequence[float]
    ) -> Labelled:
        """A lower threshold is far quicker, and if any route is below it then so is the best."""
        sub, least = self._with_completion_bounds(sub)
        step = wanted - least if -math.inf < least < wanted < math.inf else 0.0
        for share in shares if step else ():
            sub.rules["threshold"] = threshold = least + share * step
            if threshold >= wanted:
                break
            labelled = self.labeller.run(sub, room)
            best = labelled.records["total"].min()
            if labelled.status != DONE or best < threshold:
                return labelled
            # That route is found again below any threshold that rounding leaves above it.
            wanted = min(wanted, best + 1e-3 * step + 1e3 * self.labeller.tolerance)
        sub.rules["threshold"] = wanted
        return self.labeller.run(sub, room)

    def _with_completion_bounds(self, sub: Subproblem) -> tuple[Subproblem, float]:
        """They track no limit, so they keep charging the toll that it had before labels did.

        Also what they say that a whole route costs at the least.
        """
        if not self.buckets.blocks:
            return sub, -math.inf
        tolls, vehicle = self._former_tolls * ~self.averaged, self.own.vehicle
        tolled = self.own.with_tolls(sub, tolls)
        filled = self.buckets.fill(tolled, self.relaxation, tuning.NEIGHBOURS_IN_BUCKETS)
        sub.rules["load_toll"] = tolls[Limit.WEIGHT]
        sub.rules["reload_toll"] = tolls[Limit.TRIPS] / vehicle["trips"]
        return filled.bounding(sub), filled.least

    def _promising(self, sub: Subproblem) -> Array:
        """The legs of least reduced cost from each customer, and all from and to the ends."""
        size, customers = len(sub.customers), sub.customers
        waiting = np.maximum(0, customers["opens"] - customers["closes"][:, None])
        costs = self.own.least_leg_costs(sub)[:size, :size] + sub.rules["head_start_rate"] * waiting
        hopeless = customers["opens"][:, None] > customers["closes"]
        costs[~sub.follows | hopeless] = costs[:, 0] = np.inf
        kept = costs.argsort(axis=1, kind="stable").argsort(axis=1) < tuning.SUCCESSORS
        kept[0] = kept[:, 0] = True
        return kept & sub.follows
