"""What one type's labels keep track of. It starts as little, and grows where the LP exploits it.

This is decremental state-space relaxation (Righini and Salani, Networks 51(3), 2008), applied to
limits as well as to ng-neighbourhoods (Roberti and Mingozzi, Transportation Science 48(3), 2014).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Self

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.model.route import Tour


class Limit(IntEnum):
    """While labels do not track one of the first five, the LP keeps it on average.

    Until CLOCK is tracked there are no labels, and routes are priced in buckets of time or as
    q-routes.
    """

    DUTY = 0
    RANGE = 1
    TRIPS = 2
    WEIGHT = 3
    VOLUME = 4
    EARLIEST = 5
    STOPS = 6
    CLOCK = 7


AVERAGED = tuple(Limit)[:5]
# A type has a row and a toll for each of those, and two for each mark of `shifts.py`: one for its
# duty limit, and one that counts the routes that start before it.
TOLLS = len(AVERAGED) + 2 * tuning.MARKS
SHIFTS, STARTS = slice(len(AVERAGED), TOLLS), slice(TOLLS - tuning.MARKS, TOLLS)


@dataclass(frozen=True)
class Relaxation:
    """`neighbours[i]` are i, and whom else a route still remembers there, in the order added.

    `neighbours[0]` are whom it remembers at a reload, in buckets of time. A label forgets nobody
    there. Buckets count a trip's load in so many `levels`.
    """

    tracked: frozenset[Limit]
    neighbours: tuple[Tour, ...]
    levels: int = 1

    @classmethod
    def nearest(cls, tracked: Iterable[Limit], remoteness: Array, size: int) -> Self:
        closest = np.argsort(remoteness, axis=1, kind="stable")[:, :size].tolist()
        neighbours = (
            (i, *(j for j in row if remoteness[i, j] < np.inf)) if i else ()
            for i, row in enumerate(closest)
        )
        return cls(frozenset(tracked), tuple(neighbours))

    @classmethod
    def elementary(cls, tracked: Iterable[Limit], customers: int) -> Self:
        """Each customer remembers all the others."""
        return cls(frozenset(tracked), ((), *[tuple(range(1, customers + 1))] * customers))

    def coarser(self, size: int) -> Self:
        """With no more than so many others in a neighbourhood."""
        neighbours = tuple(own[: size + (i > 0)] for i, own in enumerate(self.neighbours))
        return self if neighbours == self.neighbours else replace(self, neighbours=neighbours)

    @property
    def state_count(self) -> int:
        return sum(1 << len({*own} - {i}) for i, own in enumerate(self.neighbours))

    @cached_property
    def tables(self) -> tuple[Array, Array]:
        """A subproblem's `neighbours` and `bit`."""
        size = len(self.neighbours)
        members, bit = np.zeros((size, size), np.int64), np.zeros((size, size), np.int64)
        for customer, own in enumerate(map(sorted, self.neighbours)):
            members[customer, : len(own)] = own
            bit[customer, own] = 1 << np.arange(len(own))
        return members, bit

    @cached_property
    def states(self) -> tuple[Array, Array, Array]:
        """Every memory at every node of a bucket graph, numbered: `offsets`, `others`, `onward`."""
        size, (_, bit) = len(self.neighbours), self.tables
        others, weights = np.zeros_like(bit), np.zeros_like(bit)
        lists = [sorted({*own} - {customer}) for customer, own in enumerate(self.neighbours)]
        for customer, own in enumerate(lists):
            others[customer, : len(own)], weights[customer, own] = own, 1 << np.arange(len(own))
        offsets = np.cumsum([0, *(1 << len(own) for own in lists)], dtype=np.int64)
        onward = np.full((size + 1, offsets[-1]), offsets[-1], np.uint32)
        for customer, own in enumerate(lists):
            remembered = (np.arange(1 << len(own)) >> np.arange(len(own))[:, None]) & 1
            states = (offsets[:-1] + weights[:, customer])[:, None] + weights[:, own] @ remembered
            states[own] = np.where(remembered, offsets[-1] + 1, states[own])
            onward[:size, offsets[customer] : offsets[customer + 1]] = states
        return offsets, others, onward

    def allows(self, paths: Array) -> Array:
        """Whether each path comes back only to customers whom it has forgotten."""
        keeps = self.tables[1] > 0
        keeps[0] |= Limit.CLOCK in self.tracked
        keeps, own = (
            np.packbits(one, axis=1) for one in (keeps, np.diag(np.arange(len(keeps)) > 0))
        )
        memory, clashes = np.zeros((2, len(paths), keeps.shape[1]), np.uint8)
        for stops in paths.T:
            clashes |= memory & own[stops]
            memory = (memory | own[stops]) & keeps[stops]
        return ~clashes.any(axis=1)

    def tracking(self, limits: Iterable[Limit]) -> Self:
        return replace(self, tracked=self.tracked.union(limits), levels=1)

    def forbidding_cycles(self, paths: Iterable[Sequence[int]], most: int) -> Self:
        """Each path's shortest cycles, while a neighbourhood has fewer than `most` others."""
        neighbours, in_buckets = list(self.neighbours), Limit.CLOCK not in self.tracked
        for path in paths:
            cycles = sorted(cycles_of(path), key=lambda found: len(found[1]))
            for customer, cycle in cycles[: tuning.CYCLES_A_ROUTE]:
                forgetful = [one for one in cycle if customer not in neighbours[one]]
                forgetful = [one for one in forgetful if one or in_buckets]
                if all(len(neighbours[one]) < most + (one > 0) for one in forgetful):
                    for one in forgetful:
                        neighbours[one] += (customer,)
        return replace(self, neighbours=tuple(neighbours))


def cycles_of(path: Sequence[int]) -> Iterator[tuple[int, set[int]]]:
    """Each customer who is visited again, with the stops between the two visits."""
    seen: dict[int, int] = {}
    for place, customer in enumerate(path):
        if customer and customer in seen:
            yield customer, set(path[seen[customer] + 1 : place])
        seen[customer] = place
