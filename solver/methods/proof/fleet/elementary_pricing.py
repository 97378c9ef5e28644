"""Pricing and listing a small problem's routes, by labels that remember every customer."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from solver.kernels.fleet_proof.labelling import DONE, FULL
from solver.kernels.fleet_proof.subproblem import Subproblem
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import BY_LABELS, Columns, Routes
from solver.methods.proof.fleet.held_karp import members_of_sets, with_held_karp
from solver.methods.proof.fleet.labeller import Labelled, Labeller
from solver.methods.proof.fleet.pricing import Pricer, Rigour
from solver.methods.proof.fleet.relaxation import TOLLS, Limit, Relaxation
from solver.methods.proof.fleet.rows import Rewards
from solver.methods.proof.fleet.vehicle_type import TypeNetwork

_SELDOM_BINDING = {Limit.DUTY, Limit.RANGE}


class Listed(NamedTuple):
    """One type's cheapest route for each set of customers. Customer i is bit i - 1 of a set."""

    costs: Array
    paths: Array
    duties: Array


class ElementaryPricer(Pricer):
    """It leaves out duty and range, which multiply the labels, until a best route breaks them.

    Where pricing is nearly as dear as listing every route, it does that once, and looks them up.
    """

    def __init__(self, own: TypeNetwork, labeller: Labeller) -> None:
        super().__init__(own, labeller)
        nearest = Relaxation.nearest((), own.remoteness(), len(own.serves))
        at_reloads = tuple(np.flatnonzero(own.serves).tolist()) * (int(own.vehicle["trips"]) > 1)
        self._among_own = Relaxation(nearest.tracked, (at_reloads, *nearest.neighbours[1:]))
        self._members = members_of_sets(len(own.serves) - 1)
        # Time buckets are slow to fill for every set, so they wait until labels prove many.
        self.uses_buckets = self._has_tried_all = False
        self._all: dict[bytes, Listed] = {}

    @property
    def is_dear(self) -> bool:
        return self.uses_buckets and not self._all

    @property
    def averaged(self) -> Array:
        return np.zeros(TOLLS, np.bool_)

    def track(self, limits: Iterable[Limit]) -> bool:
        if changed := super().track(limits):
            self._all, self._has_tried_all = {}, False
        return changed

    def track_more(self, used: Columns, *, must: bool = True) -> bool:
        return super().track_more(used, must=True)

    def list_routes(
        self, prizes: Array, follows: Array, threshold: float, room: int | None = None
    ) -> Listed | None:
        """At least those whose reduced cost is below `threshold`. None if they outgrow `room`."""
        if follows.tobytes() in self._all:
            return self._all[follows.tobytes()]
        sub = self.own.subproblem(self.relaxation, Rewards.by_customer(prizes), follows)
        exact = self.relaxation.tracked | self.own.idle == set(Limit)
        labelled = self._below(sub, threshold, room or (None if exact else tuning.ALL_LABELS), ())
        if labelled.status == FULL and not room and self.track(Limit):
            return self.list_routes(prizes, follows, threshold)
        if labelled.status != DONE:
            return None
        records = labelled.records
        ends = np.flatnonzero(records["total"] < threshold)
        ends = ends[np.argsort(records["total"][ends], kind="stable")]
        sets, first = np.unique(records["memory"][ends], return_index=True)
        ends, count = ends[first], len(self._members)
        paths = labelled.paths(ends)
        listed = Listed(
            np.full(count, np.inf), np.zeros((count, paths.shape[1]), np.int16), np.zeros(count)
        )
        listed.costs[sets] = records["total"][ends] + self._members[sets] @ prizes[1:]
        listed.paths[sets], listed.duties[sets] = paths, records["duty"][ends]
        return listed

    def _first_relaxations(self) -> list[Relaxation]:
        return [Relaxation.elementary(set(Limit) - _SELDOM_BINDING, len(self.own.serves) - 1)]

    def _try_pricing(
        self, rewards: Rewards, follows: Array, rigour: Rigour, wanted: float
    ) -> tuple[float, Columns] | None:
        if listed := self._all.get(follows.tobytes()):
            reduced = listed.costs - self._members @ rewards.prizes[0, 1:]
            best = reduced.argsort(kind="stable")[: tuning.COLUMNS_FROM_LABELS]
            routes = Routes(listed.paths[best], reduced[best], listed.duties[best])
            found = float(reduced.min()), self._columns(rewards, routes, BY_LABELS)
        elif labelled := super()._try_pricing(rewards, follows, rigour, wanted):
            found = labelled
        else:
            return None
        broken = (one for one in _SELDOM_BINDING if self.breaks(found[1], one)[:1].any())
        return None if self.track(broken) else found

    def _room(self) -> int | None:
        return None if self._has_tried_all else tuning.DEAR_LABELS

    def _give_up(self, follows: Array) -> None:
        self._has_tried_all = True
        listed = self.list_routes(np.zeros(len(follows)), follows, math.inf, tuning.ALL_LABELS)
        self._all = {follows.tobytes(): listed} if listed else {}

    def _with_completion_bounds(self, sub: Subproblem) -> tuple[Subproblem, float]:
        if sub.rules[0]["heuristic"]:
            return sub, -math.inf
        sub.rules["enumerating"] = True
        sub, least = with_held_karp(self.own, sub)
        if not self.uses_buckets or not self.buckets.blocks:
            return sub, least
        filled = self.buckets.fill(sub, self._among_own, tuning.MOST_ENUMERATED)
        return filled.sub, max(least, filled.least)

    def _below(
        self, sub: Subproblem, wanted: float, room: int | None, shares: Sequence[float]
    ) -> Labelled:
        if not self.uses_buckets and not sub.rules[0]["heuristic"]:
            labelled = super()._below(sub, wanted, tuning.LABELS_WITHOUT_BUCKETS, shares)
            if labelled.status != FULL:
                return labelled
            self.uses_buckets = True
        return super()._below(sub, wanted, room, shares)
