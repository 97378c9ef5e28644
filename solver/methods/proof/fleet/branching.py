"""Splitting the plans in two: by the fleet's mix and shifts, by who serves a customer, or by a leg.

Branching on the vehicles of each type, and on a customer's type, follows Pessoa, Sadykov and Uchoa,
European Journal of Operational Research 270(2), 2018.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from solver.kernels.fleet_network import FleetNetwork
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import Usage
from solver.methods.proof.fleet.connectivity_cuts import Cuts
from solver.methods.proof.fleet.rows import Rows

_WHOLE = 1e-5


class Assignment(NamedTuple):
    """This type serves this customer, or does not."""

    kind: int
    customer: int
    holds: bool


class Succession(NamedTuple):
    """These two are next to each other in a route if either is served, or they never are."""

    before: int
    after: int
    holds: bool


@dataclass(eq=False)
class Node:
    """A set of plans, none of which costs less than `bound`.

    `fewest` and `most` count each type's routes, each type's trips, each type's routes that start
    before each mark, and last all routes. `unsplit` marks those between the first and the last that
    no branch has counted. `duals` are the best so far.
    `settled` is its bound after its last whole round, and `stalls` counts its latest rounds that
    gained little. A `thorough` node's LP is solved in full. Any other is solved `care` times as
    closely as at first.
    """

    fewest: Array
    most: Array
    unsplit: Array
    rows: Rows
    duals: Array
    bound: float = -math.inf
    settled: float = -math.inf
    decisions: tuple[Assignment | Succession, ...] = ()
    stalls: int = 0
    thorough: bool = False
    care: float = 1.0

    @classmethod
    def root(cls, net: FleetNetwork) -> Self:
        counts, sites = net.vehicles["count"].astype(np.int64), len(net.sites)
        tallies = [*(counts * net.vehicles["trips"]), *counts.repeat(tuning.MARKS)]
        most = np.array([*counts, *tallies, net.fleet_limit])
        rows = Rows(sites, len(counts), Cuts.none(sites))
        return cls(0 * most, most, np.ones(len(tallies), np.bool_), rows, np.zeros(rows.size))

    def child(self, **changes: Any) -> Self:
        return replace(self, stalls=0, thorough=False, **changes)

    def follows(self, may_serve: Array) -> Array:
        """By type: whether a route may go on from one customer to another; 0 is either end."""
        serves = may_serve & (self.most[: self.rows.types, None] > 0)
        serves[:, 0] = True
        legs = ~np.eye(self.rows.sites, dtype=np.bool_)
        for one in self.decisions:
            if isinstance(one, Assignment):
                serves[(np.arange(len(serves)) == one.kind) != one.holds, one.customer] = False
            else:
                if one.holds:
                    legs[one.before] = legs[:, one.after] = False
                legs[one.before, one.after] = one.holds
        return np.ascontiguousarray(legs & serves[:, None, :] & serves[:, :, None])

    def skip_costs(self, net: FleetNetwork) -> Array:
        costs = net.orders["skip_cost"].copy()
        costs[[d.customer for d in self.decisions if isinstance(d, Assignment) and d.holds]] = (
            np.inf
        )
        return costs

    def add_cuts(self, cuts: Cuts) -> None:
        """They take the place of those that have no price."""
        first = self.rows.first_cut
        priced = self.duals[first:] < 0
        self.rows = self.rows._replace(cuts=self.rows.cuts.only(priced).joined(cuts))
        own = self.duals[first:][priced], np.zeros(len(cuts.kinds))
        self.duals = np.concatenate([self.duals[:first], *own])


def _doubt(amounts: Array, whole: float) -> Array:
    """How far each is from a whole number, if it is further than `whole`."""
    distance = np.abs(amounts - np.round(amounts))
    return distance * (distance > max(whole, _WHOLE))


def split_by_fleet_mix(node: Node, counts: Array, weights: Array, whole: float = 0.0) -> list[Node]:
    """On the count that is furthest from whole, by weight. No nodes if all are whole."""
    doubt = _doubt(counts, whole) * weights * (node.fewest < counts) * (counts < node.most)
    if not doubt.any():
        return []
    return split_at(node, int(doubt.argmax()), counts[doubt.argmax()])


def weights_of_counts(usage: Usage, vehicles: Array, timed: list[bool], total: float) -> Array:
    """By what one more of each would cost. Only `timed` types know when their routes start."""
    types, least = len(vehicles), tuning.LEAST_WEIGHT * total
    counts = usage.counts(types)
    spent = np.bincount(usage.columns.kinds, usage.shares * usage.columns.costs, types)
    a_route, a_trip = spent / np.maximum(counts[: 2 * types], 1).reshape(2, types)
    routes = vehicles["fixed_cost"] + tuning.ROUTE_WEIGHT * a_route + least
    a_trip /= np.maximum(1, counts[types : 2 * types] / 2)
    trips = (tuning.TRIP_WEIGHT * a_trip + least) * (vehicles["trips"] > 1)
    starts = _weights_of_starts(counts, a_route * timed)
    # A split of all routes leaves each type's count in doubt on both sides.
    return np.hstack([routes, trips, starts, routes.min() / types])


def _weights_of_starts(counts: Array, route_costs: Array) -> Array:
    """A count of early starts matters if the marks round it are in doubt too, and routes are few.

    Of a run of such marks, the middle one weighs most.
    """
    types, marks = len(route_costs), np.arange(tuning.MARKS)
    doubt = _doubt(counts[2 * types : -1], 0).reshape(types, -1)
    nearness = 1 - np.abs(marks[:, None] - marks) / tuning.MARKS
    scales = tuning.SHIFT_WEIGHT * route_costs / np.maximum(1, counts[:types]) ** 2
    return (scales[:, None] * (doubt @ nearness) / tuning.MARKS).ravel()


def split_at(node: Node, place: int, count: float) -> list[Node]:
    """The plans with a higher count than this, and those with a lower."""
    fewest, most, types = node.fewest.copy(), node.most.copy(), node.rows.types
    fewest[place], most[place] = math.ceil(count), math.floor(count)
    node = replace(node, unsplit=node.unsplit & (types + np.arange(len(node.unsplit)) != place))
    return [node.child(fewest=fewest), node.child(most=most)]


def split_by_customer(node: Node, flows: Array, weights: Array) -> list[Node]:
    """On the most doubtful assignment, by each customer's weight, or else on a leg.

    No nodes if all that are undecided are whole.
    """
    assignments, legs = _doubt(flows.sum(axis=1), 0) * weights, _doubt(flows.sum(axis=0), 0)
    assignments[:, 0] = legs[0] = legs[:, 0] = 0
    for decided in node.decisions:
        (assignments if isinstance(decided, Assignment) else legs)[decided[:2]] = 0
    for decision, doubt in ((Assignment, assignments), (Succession, legs)):
        if doubt.any():
            one, other = divmod(int(doubt.argmax()), doubt.shape[1])
            return [
                node.child(decisions=(*node.decisions, decision(one, other, holds)))
                for holds in (True, False)
            ]
    return []
