"""Routes as the columns of the master problem, side by side in arrays."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet.relaxation import STARTS, TOLLS
from solver.model.route import Itinerary

# What a column is known to keep: a relaxation without labels, one of labels, or every rule.
BY_BUCKETS, BY_LABELS, SOUND = range(3)


def paths_of(routes: Sequence[Itinerary]) -> Array:
    """A line for each: a 0 before each trip's customers, and zeros to the end."""
    lines = [[stop for trip in route.trips for stop in (0, *trip)] for route in routes]
    paths = np.zeros((len(lines), 1 + max(map(len, lines), default=1)), np.int16)
    for path, line in zip(paths, lines, strict=True):
        path[: len(line)] = line
    return paths


def itinerary_of(kind: int, path: Array) -> Itinerary:
    trips = (trip[trip > 0] for trip in np.split(path, np.flatnonzero(path == 0)))
    return Itinerary(int(kind), tuple(tuple(trip.tolist()) for trip in trips if len(trip)))


def trips_in(paths: Array) -> Array:
    return ((paths[:, :-1] == 0) & (paths[:, 1:] > 0)).sum(axis=1)


def heaviest_trips(weights: Array, paths: Array) -> Array:
    """For each path, the largest sum of its customers' weights on one trip."""
    so_far = (weights[paths] * (paths > 0)).cumsum(axis=1)
    return (so_far - np.maximum.accumulate(so_far * (paths == 0), axis=1)).max(axis=1)


class Routes(NamedTuple):
    """As pricing finds them. `shifts` are their entries in the rows of `SHIFTS`, where known."""

    paths: Array
    reduced_costs: Array
    duties: Array
    shifts: Array | float = 0.0


class Columns(NamedTuple):
    """`paths` are as from `paths_of`. `excess` is the share by which each passes each limit, and
    then its entries for `SHIFTS`."""

    kinds: Array
    paths: Array
    costs: Array
    excess: Array
    origins: Array

    @classmethod
    def of(cls, kind: int, paths: Array, costs: Array, excess: Array, origin: int) -> Self:
        return cls(np.full(len(paths), kind), paths, costs, excess, np.full(len(paths), origin))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        empty = cls.of(0, paths_of([]), np.zeros(0), np.zeros((0, TOLLS)), SOUND)
        kinds, paths, costs, excess, origins = zip(empty, *parts, strict=True)
        padded = np.zeros((sum(map(len, paths)), max(one.shape[1] for one in paths)), np.int16)
        first = 0
        for one in paths:
            padded[first : first + len(one), : one.shape[1]] = one
            first += len(one)
        return cls(np.concatenate(kinds), padded, *map(np.concatenate, (costs, excess, origins)))

    def only(self, chosen: Array) -> Self:
        return type(self)(*(one[chosen] for one in self))

    def of_type(self, kind: int) -> Self:
        return self.only(self.kinds == kind)

    @property
    def tours(self) -> Array:
        """The paths without their reloads."""
        last = self.paths == 0
        last[:, 0] = False
        return np.take_along_axis(self.paths, last.argsort(axis=1, kind="stable"), axis=1)

    def allowed(self, follows: Array) -> Array:
        tours = self.tours
        before, after = tours[:, :-1], tours[:, 1:]
        return (follows[self.kinds[:, None], before, after] | (before + after == 0)).all(axis=1)


class Usage(NamedTuple):
    """A solution of the LP: the columns that it uses, and how much."""

    columns: Columns
    shares: Array

    def of_type(self, kind: int) -> Self:
        """The most used first."""
        order = np.argsort(-self.shares, kind="stable")
        order = order[self.columns.kinds[order] == kind]
        return type(self)(self.columns.only(order), self.shares[order])

    def counts(self, types: int) -> Array:
        """In the order of a node's counts."""
        kinds, trips = self.columns.kinds, self.shares * trips_in(self.columns.paths)
        by_type = (np.bincount(kinds, amounts, types) for amounts in (self.shares, trips))
        starts = (np.arange(types)[:, None] == kinds) * self.shares @ self.columns.excess[:, STARTS]
        return np.concatenate([*by_type, starts.ravel(), [self.shares.sum()]])

    def flows(self, types: int, sites: int, *, reloads: bool) -> Array:
        """How much it uses each leg, by type, from and to. Site 0 is any depot."""
        flows, paths = np.zeros((types, sites, sites)), self.columns.paths
        paths = paths if reloads else self.columns.tours
        legs = self.columns.kinds[:, None], paths[:, :-1], paths[:, 1:]
        np.add.at(flows, legs, self.shares[:, None])
        flows[:, 0, 0] = 0
        return flows
