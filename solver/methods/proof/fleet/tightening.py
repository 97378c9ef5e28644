"""One type's relaxation, which tightens where the LP exploits it, as far as pricing can afford."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import (
    BY_BUCKETS,
    BY_LABELS,
    SOUND,
    Columns,
    Usage,
    heaviest_trips,
)
from solver.methods.proof.fleet.dynamic_neighbourhoods import forbidding_dearest_cycles
from solver.methods.proof.fleet.relaxation import AVERAGED, Limit, Relaxation
from solver.methods.proof.fleet.time_buckets import TimeBuckets
from solver.methods.proof.fleet.vehicle_type import TypeNetwork

_SLIGHT = 1e-9
# These are tracked together. The dear ones multiply the labels most, and come one at a time.
_CHEAP_TO_TRACK = (Limit.CLOCK, Limit.WEIGHT, Limit.VOLUME, Limit.TRIPS)
_DEAR_TO_TRACK = (Limit.DUTY, Limit.RANGE, Limit.EARLIEST)


class Tightening:
    """`labels` is how many the last exact pricing took, and `budget` how many a trial may take."""

    def __init__(self, own: TypeNetwork, buckets: TimeBuckets) -> None:
        self.own, self.buckets, self.labels, self.budget = own, buckets, 0, tuning.FIRST_BUDGET
        first = self._first_relaxations()
        # Those that pricing has coped with, loosest first. Any other is on trial.
        self.coped, self.relaxation = first[:1], first[-1]
        if len(first) > 1:
            self.budget *= tuning.BEARABLE
        self._too_dear: set[Limit] = set()
        self._cycles_too_dear, self._purged = False, self.relaxation
        self._from_buckets = Columns.joined([])

    def _first_relaxations(self) -> list[Relaxation]:
        """Routes with no clock would ignore windows, so labels are then on trial from the start."""
        size = min(tuning.FIRST_NEIGHBOURS, self._most_neighbours())
        loosest = Relaxation.nearest((), self.own.remoteness(), size)
        if self.buckets.blocks or not self.own.has_windows:
            return [loosest]
        return [loosest, loosest.tracking([Limit.CLOCK, Limit.WEIGHT])]

    def _most_neighbours(self) -> int:
        """Without labels or levels of load."""
        most = tuning.NEIGHBOURS_IN_BUCKETS
        return min(most, self.buckets.most_neighbours()) if self.buckets.blocks else most

    @property
    def uses_labels(self) -> bool:
        return Limit.CLOCK in self.relaxation.tracked

    @property
    def knows_shifts(self) -> bool:
        """Whether it prices in buckets of time."""
        return bool(self.buckets.blocks) and not self.uses_labels

    @property
    def is_dear(self) -> bool:
        """Whether exact pricing is known to be slow."""
        return self.labels > 0

    @property
    def is_affordable(self) -> bool:
        """Whether a tighter relaxation is worth trying before branching."""
        return self.labels < self.budget

    @property
    def averaged(self) -> Array:
        """By toll: whether its row is left to the LP."""
        limits = [one not in self.relaxation.tracked | self.own.idle for one in AVERAGED]
        shifts = np.repeat([limits[Limit.DUTY], True], tuning.MARKS)
        return np.append(limits, shifts & self.knows_shifts)

    def _give_up(self, follows: Array) -> None:
        if self.relaxation is self.coped[-1]:
            self.coped.pop()
        too_dear = self.relaxation.tracked - self.coped[-1].tracked
        self._too_dear |= too_dear
        self.relaxation, self._cycles_too_dear = self.coped[-1], not too_dear

    def breaks(self, columns: Columns, limit: Limit) -> Array:
        """For EARLIEST and CLOCK, whether each might."""
        if limit in self.own.idle or limit == Limit.STOPS:
            return np.zeros(len(columns.kinds), np.bool_)
        if limit in (Limit.WEIGHT, Limit.VOLUME):
            return self.own.fullest(limit, columns.paths) > 1
        if limit in AVERAGED:
            return (columns.excess[:, limit] > _SLIGHT) & (columns.origins != SOUND)
        return columns.origins < (BY_LABELS if limit == Limit.CLOCK else SOUND)

    def double_budget(self) -> None:
        """What was too dear may then be tried again."""
        self.budget = min(2 * self.budget, tuning.MOST_LABELS)
        self._too_dear, self._cycles_too_dear = set(), False

    def forbid_cycles(self, used: Columns, *, must: bool = False) -> bool:
        """Those of these columns, while the neighbourhoods have room."""
        if self.relaxation.levels > 1:  # `forbid_dearest_cycles` keeps those within memory
            return False
        most = tuning.MOST_NEIGHBOURS if self.uses_labels else self._most_neighbours()
        tighter = self.relaxation.forbidding_cycles(used.paths.tolist(), most)
        if (self._cycles_too_dear and not must) or tighter == self.relaxation:
            return False
        self.relaxation, self.coped = tighter, [tighter] if must else self.coped
        return True

    def forbid_dearest_cycles(self, used: Usage, prizes: Array, least: float) -> bool:
        """With levels of load, a state is so dear that it must take `least` from these routes."""
        now = self.relaxation
        if now.levels == 1:
            return self.forbid_cycles(used.columns)
        room = min(tuning.NEW_STATES, self.buckets.most_states(now.levels) - now.state_count)
        return self._move_to(forbidding_dearest_cycles(now, used, prizes, room, least))

    def count_load(self, used: Usage) -> bool:
        """Give the buckets levels of load, if these routes pass the last level by enough."""
        if not self.knows_shifts or self.relaxation.levels > 1:
            return False
        weights = self.own.load_levels(tuning.LEVELS) / (tuning.LEVELS - 1)
        overloads = np.maximum(0, heaviest_trips(weights, used.columns.paths) - 1)
        if overloads @ used.shares <= tuning.OVERLOAD * max(1, used.shares.sum()):
            return False
        roomy = (
            self.buckets.most_states(tuning.LEVELS) >= tuning.FEWEST_STATES * self.own.serves.sum()
        )
        fewer = self.relaxation.coarser(tuning.NEIGHBOURS_WITH_LOAD)
        return roomy and self._move_to(replace(fewer, levels=tuning.LEVELS))

    def refine(self) -> bool:
        """Give buckets that count load more levels, and with them shorter times."""
        finer = replace(self.relaxation, levels=tuning.FINE_LEVELS)
        return self.relaxation.levels > 1 and self._move_to(finer)

    def _move_to(self, buckets: Relaxation) -> bool:
        """If it is news, and fits in memory."""
        fits = buckets.state_count <= self.buckets.most_states(buckets.levels)
        if not fits or buckets == self.relaxation:
            return False
        self.relaxation, self.coped = buckets, [buckets]
        return True

    def track(self, limits: Iterable[Limit]) -> bool:
        """Whatever that takes. False if none of them is news."""
        if news := set(limits) - self.relaxation.tracked - self.own.idle:
            self.relaxation = self.relaxation.tracking(news)
            self.coped = [self.relaxation]
        return bool(news)

    def track_more(self, used: Columns, *, must: bool = False) -> bool:
        """Track limits that these columns break. If it `must`, it does so whatever that takes."""
        left_alone = self.relaxation.tracked | (set() if must else self._too_dear)
        broken = [one for one in Limit if one not in left_alone and self.breaks(used, one).any()]
        if must and not self.uses_labels:  # buckets round down, even if no column shows it
            broken.append(Limit.CLOCK)
        if not self.uses_labels and Limit.CLOCK not in broken:
            return False
        if not self.uses_labels and not self.buckets.blocks:  # time hardly limits these routes
            broken.append(Limit.WEIGHT)
        cheap = [one for one in _CHEAP_TO_TRACK if one in broken]
        wanted = cheap or [one for one in _DEAR_TO_TRACK if one in broken][:1]
        if must:
            return self.track(wanted)
        if wanted:
            self.relaxation = self.relaxation.tracking(wanted)
        return bool(wanted)

    def purged(self, pool: Columns) -> Columns:
        """Without the columns that the relaxation has come to forbid since the last call."""
        now, before, self._purged = self.relaxation, self._purged, self.relaxation
        if now == before:
            return pool
        if Limit.CLOCK in now.tracked - before.tracked:  # labels may yet prove too dear
            self._from_buckets = pool.of_type(self.own.kind)
        elif Limit.CLOCK in before.tracked - now.tracked:
            pool = Columns.joined([pool, self._from_buckets])
        kept = pool.kinds != self.own.kind
        own = pool.only(~kept)
        broken = [self.breaks(own, limit) for limit in now.tracked - before.tracked]
        if now.levels > before.levels > 1:
            broken.append(own.origins == BY_BUCKETS)
        elif now.levels > before.levels and Limit.CLOCK not in before.tracked:
            broken += [self.breaks(own, limit) for limit in (Limit.WEIGHT, Limit.VOLUME)]
        kept[~kept] = ~np.any([~now.allows(own.paths), *broken], axis=0)
        return pool.only(kept)
