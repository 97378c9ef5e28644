"""One type's routes with the clock known only by its bucket, and the load by its level.

That takes the same short time whatever the duals are. It gives the first bounds and columns, and
later the completion bounds of labels.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.kernels.fleet_proof.bucket_legs import ARC, LANDING, MINDING, PAIR, Legs
from solver.kernels.fleet_proof.bucket_routes import BEGINNING, best_beginnings, trace_routes
from solver.kernels.fleet_proof.subproblem import BucketGraph, Subproblem
from solver.kernels.fleet_proof.time_buckets import Scratch, fill_to_go
from solver.kernels.lanes import LANES
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import Routes
from solver.methods.proof.fleet.labeller import aligned_zeros
from solver.methods.proof.fleet.relaxation import Relaxation
from solver.methods.proof.fleet.shifts import Shifts
from solver.methods.proof.fleet.vehicle_type import TypeNetwork, before_leaving

_ROUNDING = 1e-9  # minutes
_SHORTEST_BLOCK = 0.01  # minutes
_SPARE_BLOCKS = 3
_NO_TOLLS = np.zeros(2 * tuning.MARKS)


def _buckets_a_block(levels: int) -> int:
    return LANES if levels == 1 else levels // tuning.LEVELS_A_BUCKET


def _worths(sub: Subproblem) -> Array:
    """The most that a leg to each site earns."""
    return np.maximum(0, -sub.price[:, : len(sub.customers)].min(axis=0))


def _work_space(sub: Subproblem) -> tuple[Legs, Scratch]:
    size, levels, most = len(sub.customers), sub.rules[0]["levels"], np.diff(sub.offsets).max()
    cells = sub.rules[0]["block"] * levels
    minding, useful = np.zeros((2, size + 2), MINDING)
    legs = Legs(
        np.argsort(-sub.spans[:, 1], kind="stable"),
        np.zeros((size, size + 1), ARC),
        np.zeros(size, np.int64),
        np.zeros(size + 2, LANDING),
        minding,
        useful,
        np.zeros(most, np.int64),
        aligned_zeros(most, math.ceil((cells + levels) / PAIR) * PAIR),
    )
    lines = aligned_zeros(1 + most, cells), aligned_zeros(1 + sub.offsets[-1], cells)
    return legs, Scratch(aligned_zeros(cells), *lines)


class Filled(NamedTuple):
    """The subproblem with its `to_go`, which is good until that memory is next used."""

    sub: Subproblem
    graph: BucketGraph
    beginnings: Array

    @property
    def least(self) -> float:
        """No route has a lower reduced cost."""
        return before_leaving(self.sub) + float(self.beginnings["total"].min())

    def bounding(self, other: Subproblem) -> Subproblem:
        """A subproblem with these as its completion bounds."""
        own = self.sub
        for name in ("buckets_a_minute", "block"):
            other.rules[name] = own.rules[name]
        return other._replace(
            to_go=own.to_go, offsets=own.offsets, others=own.others, spans=own.spans, kept=own.kept
        )


class TimeBuckets:
    """`blocks` is how many the day has, or 0 if visits are too short for buckets."""

    def __init__(self, own: TypeNetwork, cells: Callable[[], Array]) -> None:
        self._own, self._cells, vehicle = own, cells, own.vehicle
        self._day = vehicle["closes"] - vehicle["opens"]
        self._block = min(own.shortest_visit * (1 - 1e-6), self._day / tuning.FEWEST_BLOCKS)
        self.blocks = 0
        if self._block > max(_SHORTEST_BLOCK, self._day / tuning.MOST_BLOCKS):
            # An odd number keeps the rows of different states in different parts of the cache.
            self.blocks = (math.ceil(self._day / self._block) + _SPARE_BLOCKS) | 1
            self.blocks *= self.most_neighbours() >= 0
        self._random = np.random.default_rng(0)
        self._last: tuple[Relaxation, Relaxation] | None = None
        self.shifts = Shifts(vehicle, self.blocks, max(self._block, _SHORTEST_BLOCK))

    def most_states(self, levels: int) -> int:
        """That fit in memory."""
        return tuning.MOST_CELLS // (max(1, self.blocks) * _buckets_a_block(levels) * levels) - 2

    def most_neighbours(self) -> int:
        """The size of the largest neighbourhoods that fit in memory without load, or -1."""
        serves = self._own.serves
        states = (self.most_states(1) - len(serves)) // (serves.sum() + 1)
        return int(math.log2(states)) if states > 0 else -1

    def fill(
        self, sub: Subproblem, relaxation: Relaxation, neighbours: int, tolls: Array = _NO_TOLLS
    ) -> Filled:
        """Without load, a route remembers only so many `neighbours`. `tolls` are for `SHIFTS`."""
        levels, size = relaxation.levels, len(sub.customers)
        if self._last is None or self._last[0] is not relaxation:
            most = min(neighbours, self.most_neighbours())
            self._last = relaxation, relaxation if levels > 1 else relaxation.coarser(most)
        offsets, others, onward = self._last[1].states
        block, states = _buckets_a_block(levels), offsets[-1]
        sub.rules["block"], sub.rules["levels"] = block, levels
        sub.rules["buckets_a_minute"] = block / self._block
        # A route has at most two arcs in a block, each with two terms to round and to add.
        sub.rules["rounding"] = 8 * self.blocks * float(np.finfo(np.float32).epsneg)
        to_go = self._cells()[: (states + 2) * self.blocks * block * levels].reshape(states + 2, -1)
        spans = self._spans(sub)
        sub = sub._replace(to_go=to_go, offsets=offsets, others=others, spans=spans)
        sub = sub._replace(kept=self._kept(sub))
        for_duty, for_starts = np.split(tolls, 2)
        start_tolls = self.shifts.early @ (for_duty + for_starts) - for_duty.sum()
        late = self.shifts.late(np.arange(spans[-1, 1] + 1) * self._block / block)
        end_tolls = late @ for_duty * (1 - sub.rules[0]["rounding"])
        to_go[states:] = np.inf
        to_go[states, : len(end_tolls) * levels] = end_tolls.repeat(levels)
        arcs = np.column_stack([sub.follows, sub.follows[:, 0]])
        arcs[0, :size] = arcs[:, 0] = sub.follows.any(axis=0) * (sub.vehicle[0]["trips"] > 1)
        arcs[0, [0, size]] = False
        graph = BucketGraph(arcs, onward, self._own.load_levels(levels), start_tolls)
        fill_to_go(sub, graph, *_work_space(sub))
        beginnings = np.zeros(size, BEGINNING)
        beginnings["total"] = np.inf
        best_beginnings(sub, graph, beginnings)
        return Filled(sub, graph, beginnings)

    def price(self, sub: Subproblem, relaxation: Relaxation, tolls: Array) -> tuple[float, Routes]:
        """The least reduced cost, the best routes with different first customers, and others.

        The best routes share their ends, so the LP learns more from those that stray at random.
        """
        filled = self.fill(sub, relaxation, tuning.NEIGHBOURS_IN_BUCKETS, tolls)
        totals, sub = filled.beginnings["total"], filled.sub
        best = totals.argsort(kind="stable")[: tuning.COLUMNS_FROM_BUCKETS]
        best = best[totals[best] < np.inf]
        chosen = filled.beginnings[np.tile(best, len(tuning.STRAYING))]
        sizes = np.repeat(tuning.STRAYING, len(best)) * _worths(sub)[1:].mean()
        noise = self._random.gumbel(size=(len(chosen), len(sub.spans))) * -sizes[:, None]
        paths = np.zeros((len(chosen), 2 * self.blocks + 3), np.int16)
        trace_routes(sub, filled.graph, chosen, noise, paths)
        paths = paths[:, : 2 + np.flatnonzero(paths.any(axis=0)).max(initial=0)]
        early = self.shifts.early[chosen["block"]]
        late = self.shifts.late(chosen["bucket"] * self._block / sub.rules[0]["block"])
        shifts = np.hstack([early + late - 1, early])
        reduced = before_leaving(sub) + chosen["cost"] + shifts @ tolls
        duties = chosen["minutes"] + sub.vehicle[0]["loading"]
        return filled.least, Routes(paths, reduced, duties, shifts)

    def _kept(self, sub: Subproblem) -> Array:
        """A customer is remembered from their opening, until they are later than they are worth.

        A route that is that late for its present stop is seldom the best, so it forgets everyone.
        With levels of load, memory is so dear that it also does if it is that much too early.
        """
        rules, vehicle, customers = sub.rules[0], sub.vehicle[0], sub.customers
        worth = _worths(sub) + _ROUNDING
        waiting = (rules["early_rate"] + vehicle["wage"]) * (rules["levels"] > 1)
        opens = customers["opens"][:, None]
        with np.errstate(divide="ignore"):
            first = opens - (worth / waiting)[:, None]
            last = np.maximum(customers["opens"], customers["closes"])
            last += worth / customers["late_rate"]
        begins = vehicle["opens"] + self._block * np.arange(self.blocks + 1)
        ends, in_time = begins + self._block, begins <= last[:, None]
        remembered, minding = in_time & (ends >= opens), in_time & (ends >= first)
        minding[0] = True
        kept = np.zeros((len(sub.spans), len(begins)), np.int32)
        for bit in range(int(np.diff(sub.offsets).max()).bit_length() - 1):
            kept[:-1] |= (remembered[sub.others[:, bit]] & minding) << bit
        if len(sub.releases) > 2:  # a wait for goods takes each state on from block to block
            kept[0] = -1
        kept[:-1] &= np.diff(sub.offsets)[:, None] - 1
        return kept.repeat(rules["block"], axis=1)

    def _spans(self, sub: Subproblem) -> Array:
        """For each node, the first and last buckets in which it may be reached."""
        vehicle, customers = sub.vehicle[0], sub.customers
        loaded = np.maximum(customers["release"], vehicle["opens"]) + vehicle["loading"]
        last_start = vehicle["closes"] - customers["way_home"] - customers["service"]
        first = np.append(np.maximum(loaded, customers["earliest"]), vehicle["opens"])
        last = np.append(np.minimum(last_start, customers["latest"]), vehicle["closes"])
        first[0], last[0] = vehicle["opens"] + vehicle["loading"], vehicle["closes"]
        times = np.column_stack([first - _ROUNDING, last + _ROUNDING]) - vehicle["opens"]
        pace = sub.rules[0]["buckets_a_minute"]
        spans = (np.clip(times, 0, self._day + _ROUNDING) * pace).astype(np.int64)
        useless = ~sub.follows.any(axis=0) | (customers["opens"] > last_start + _ROUNDING)
        useless[0] = False
        spans[np.append(useless, False) | (times[:, 0] > times[:, 1])] = 0, -1
        return spans
