"""The master LP of the proof for fleets, with its duals held near a centre by a quadratic penalty.

It only suggests duals: no bound rests on its accuracy.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.fleet_proof.active_set import Squares, minimise
from solver.kernels.network import Array

# A pass looks at the columns in use and so many others. A solve makes no more than so many passes.
_OTHERS, _MOST_PASSES = 120, 50
_STEPS_A_COLUMN = 5


class MasterSolution(NamedTuple):
    """`shares` are by column, in the order added, and `unmet` is what each row lacks."""

    value: float
    duals: Array
    shares: Array
    unmet: Array


class Metric(NamedTuple):
    """Rows that lack `u` move the duals by `scales² u + directions directionsᵀ u`."""

    scales: Array
    directions: Array

    def measured(self, lines: Array) -> Array:
        return np.concatenate([lines * self.scales, lines @ self.directions], axis=-1)

    def move(self, unmet: Array) -> Array:
        return self.scales**2 * unmet + self.directions @ (unmet @ self.directions)


class FleetMaster:
    """Rows with these ranges, each of which may also be made up at its `skip_costs`.

    A reduced cost counts as 0 down to `-negligible`.
    """

    def __init__(self, lower: Array, upper: Array, skip_costs: Array, negligible: float) -> None:
        ranged, skippable, units = lower < upper, skip_costs < np.inf, np.eye(len(upper))
        self._upper, self._negligible = upper, negligible
        self._entries = np.vstack([units[ranged], units[skippable]])
        self._costs = np.append(np.zeros(ranged.sum()), skip_costs[skippable])
        self._most = np.append((upper - lower)[ranged], np.full(skippable.sum(), np.inf))
        self._shares, self._slacks = np.zeros(len(self._costs)), len(self._costs)

    def add(self, costs: Array, entries: Array) -> None:
        """`entries` has a line for each new column, with its coefficient in every row."""
        first, self._costs = len(self._costs), np.append(self._costs, costs)
        self._most = np.append(self._most, np.full(len(costs), np.inf))
        self._shares = np.append(self._shares, np.zeros(len(costs)))
        if len(self._costs) > len(self._entries):
            self._entries = np.resize(self._entries, (2 * len(self._costs), len(self._upper)))
        self._entries[first : len(self._costs)] = entries

    def reduced_costs(self, duals: Array) -> Array:
        """Of the columns added."""
        return self._reduced_costs(duals)[self._slacks :]

    def solve(self, centre: Array, metric: Metric, halt: Array) -> MasterSolution | None:
        """From the last solution on. None if halted."""
        shares, reduced = self._shares, self._reduced_costs(centre)
        chosen = np.arange(len(shares)) < self._slacks
        for _ in range(_MOST_PASSES):
            if halt[0]:
                return None
            chosen |= shares > 0
            chosen[np.where(chosen, np.inf, reduced).argsort(kind="stable")[:_OTHERS]] = True
            unmet = self._minimise(np.flatnonzero(chosen), centre, metric)
            duals = centre + metric.move(unmet)
            reduced = self._reduced_costs(duals)
            if reduced[~chosen].min(initial=0) >= -self._negligible:
                break
            chosen[self._slacks :] = False
        value = float(self._costs @ shares + (centre + duals) @ unmet / 2)
        return MasterSolution(value, duals, shares[self._slacks :].copy(), unmet)

    def _minimise(self, chosen: Array, centre: Array, metric: Metric) -> Array:
        """Over these columns. Returns what each row then lacks."""
        entries, size, shares = self._entries[chosen], len(chosen), self._shares[chosen]
        costs = self._costs[chosen] - entries @ (centre + metric.move(self._upper))
        problem = metric.measured(entries).T.copy(), costs, self._most[chosen], shares
        scratch = np.zeros(size, np.int64), *np.zeros((2, size, size)), *np.zeros((2, size))
        minimise(Squares(*problem, *scratch), self._negligible / 2, _STEPS_A_COLUMN * size)
        self._shares[chosen] = shares
        return self._upper - shares @ entries

    def _reduced_costs(self, duals: Array) -> Array:
        return self._costs - self._entries[: len(self._costs)] @ duals
