"""Cuts on how often one type's routes enter a set of customers.

A route enters the set at least once if it serves a given member: a generalised subtour elimination
constraint. It also enters at least once for each full load that it delivers there: a fractional
capacity inequality. Both are in Toth and Vigo (eds.), The Vehicle Routing Problem, SIAM, 2002.
They only change the prices of legs, so pricing is no harder with them. Minimum cuts find the most
broken of each kind, and greedy growth finds more for capacity.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.kernels.fleet_proof.min_cut import mark_starved
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import Columns


class Cuts(NamedTuple):
    """No true route of the type has more `weights` on its visits than it has legs `inside` from
    outside. The depot is never inside, and has no weight."""

    kinds: Array
    inside: Array
    weights: Array

    @classmethod
    def none(cls, sites: int) -> Self:
        return cls(np.zeros(0, np.int64), np.zeros((0, sites), np.bool_), np.zeros((0, sites)))

    def only(self, chosen: Array) -> Self:
        return type(self)(*(one[chosen] for one in self))

    def joined(self, other: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(self, other, strict=True)))

    def entries(self, columns: Columns, visits: Array) -> Array:
        """By how much each column breaks each cut."""
        inside = np.ascontiguousarray(self.inside.T)[columns.paths]
        entered = (inside[:, 1:] > inside[:, :-1]).sum(axis=1, dtype=np.int16)
        return (visits @ self.weights.T - entered) * (columns.kinds[:, None] == self.kinds)

    def charges(self, kind: int, prices: Array) -> Array:
        """What each leg pays, at these prices for breaking each cut. A negative price is none."""
        own = np.flatnonzero((self.kinds == kind) & (prices > 0))
        inside, prices = self.inside[own], prices[own]
        return prices @ self.weights[own] - (~inside.T * prices) @ inside


def violated_cuts(kind: int, flows: Array, loads: Array) -> Cuts:
    """`flows` are the type's, through its depot. `loads` are the orders' shares of each limit."""
    visits, sites = flows.sum(axis=0), len(flows)
    seeds = 1 + np.flatnonzero(visits[1:] > tuning.LEAST_VIOLATION)
    exact, grown = np.vstack([np.eye(sites)[seeds], loads]), loads.repeat(len(seeds), axis=0)
    inside = np.vstack(
        [
            _by_min_cut(flows, exact * visits),
            _grown(flows, grown * visits, np.tile(seeds, len(loads))),
        ]
    )
    weights = np.vstack([exact, grown]) * inside
    broken = weights @ visits - ((~inside @ flows) * inside).sum(axis=1)
    order = np.argsort(-broken, kind="stable")[: (broken > tuning.LEAST_VIOLATION).sum()]
    kept = _unlike_each_other(inside, order)
    return Cuts(np.full(len(kept), kind), inside[kept], weights[kept])


def _by_min_cut(flows: Array, wants: Array) -> Array:
    """For each line, the set whose wants most exceed the flow into it."""
    onward, queue = np.zeros(wants.shape, np.int64), np.zeros(len(flows), np.int64)
    for wanted, marks in zip(wants, onward, strict=True):
        mark_starved(flows.T.copy(), wanted, marks, queue)
    return onward >= 0


def _grown(flows: Array, wants: Array, added: Array) -> Array:
    """A set grows from each seed, always by the customer who leaves its cut most broken."""
    visits, lines = flows.sum(axis=0), np.arange(len(wants))
    # What adding each customer would add to the violation.
    gains = np.where(visits > 0, wants - visits + flows.diagonal(), -np.inf)
    gains[:, 0], between = -np.inf, flows + flows.T
    violation, worst, sizes = np.zeros((3, len(lines)))
    joined_at = np.full(wants.shape, np.inf)
    for size in range(np.count_nonzero(visits[1:])):
        violation += gains[lines, added]
        joined_at[lines, added], gains[lines, added] = size, -np.inf
        worse = violation > worst + 1e-6
        worst[worse], sizes[worse] = violation[worse], size
        gains += between[added]
        added = gains.argmax(axis=1)
    return joined_at <= sizes[:, None]


def _unlike_each_other(inside: Array, order: Array) -> list[int]:
    kept: list[int] = []
    for line in order.tolist():
        shared, either = (inside[kept] & inside[line]), (inside[kept] | inside[line])
        if (shared.sum(axis=1) <= tuning.MOST_OVERLAP * either.sum(axis=1)).all():
            kept.append(line)
    return kept[: tuning.CUTS_A_TYPE]
