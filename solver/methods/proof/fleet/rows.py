"""The master problem's rows, and what their duals come to for one type's routes."""

from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet.columns import Columns, trips_in
from solver.methods.proof.fleet.connectivity_cuts import Cuts
from solver.methods.proof.fleet.relaxation import STARTS, TOLLS


class Rewards(NamedTuple):
    """A route earns `prizes[i, j]` for going from i to customer j, where i is 0 for a trip's start.

    It pays `tolls` for its excess over each limit. Only those for `STARTS` may be negative.
    """

    prizes: Array
    tolls: Array

    @classmethod
    def by_customer(cls, prizes: Array) -> Self:
        return cls(np.tile(np.append(0.0, prizes[1:]), (len(prizes), 1)), np.zeros(TOLLS))

    def earned(self, paths: Array, excess: Array) -> Array:
        return self.prizes[paths[:, :-1], paths[:, 1:]].sum(axis=1) - excess @ self.tolls


class Rows(NamedTuple):
    """Row 0 counts all routes. Then come the customers, each type's routes, each type's trips,
    each type's limits and shifts, and the cuts. From the limits on, all but the counts of early
    starts sum to 0 at most."""

    sites: int
    types: int
    cuts: Cuts

    @property
    def first_limit(self) -> int:
        return self.sites + 2 * self.types

    @property
    def first_cut(self) -> int:
        return self.first_limit + self.types * TOLLS

    @property
    def size(self) -> int:
        return self.first_cut + len(self.cuts.kinds)

    @property
    def counts(self) -> list[int]:
        """In the order of a node's counts."""
        return [*range(self.sites, self.sites + self.types), *self.tallies, 0]

    @property
    def routes(self) -> list[int]:
        """The counts of all routes, and of each type's."""
        return [0, *range(self.sites, self.sites + self.types)]

    @property
    def tallies(self) -> list[int]:
        """The counts of trips and of early starts, which enter the LP once they are split."""
        starts = (range(self.size)[self.limits(kind)][STARTS] for kind in range(self.types))
        return [*range(self.size)[self.trips], *chain.from_iterable(starts)]

    @property
    def trips(self) -> slice:
        return slice(self.sites + self.types, self.first_limit)

    def limits(self, kind: int) -> slice:
        first = self.first_limit + kind * TOLLS
        return slice(first, first + TOLLS)

    def entries(self, columns: Columns) -> Array:
        """A line for each column."""
        kinds, paths, lines = columns.kinds, columns.paths, np.arange(len(columns.kinds))
        cells = (self.size * lines[:, None] + paths).ravel()
        entries = np.bincount(cells, minlength=len(lines) * self.size).astype(float)
        entries = entries.reshape(len(lines), self.size)
        entries[:, 0] = entries[lines, self.sites + kinds] = 1
        entries[lines, self.trips.start + kinds] = trips_in(paths)
        limits = self.first_limit + TOLLS * kinds[:, None] + np.arange(TOLLS)
        entries[lines[:, None], limits] = columns.excess
        entries[:, self.first_cut :] = self.cuts.entries(columns, entries[:, : self.sites])
        return entries

    def rewards(self, duals: Array, kind: int) -> Rewards:
        """The duals of the counts of routes are left out."""
        prizes = duals[: self.sites] - self.cuts.charges(kind, -duals[self.first_cut :])
        prizes[0] += duals[self.trips][kind]
        prizes[:, 0] = 0
        tolls = np.maximum(0, -duals[self.limits(kind)])
        tolls[STARTS] = -duals[self.limits(kind)][STARTS]
        return Rewards(prizes, tolls)
