"""Which number of vehicles deserves the next walk.

Saving a vehicle's fixed cost takes many changes that each make the plan dearer, and annealing
seldom makes them all at once. So each walk is held to one size, and sizes compete.
"""

import math
from dataclasses import dataclass

from solver.methods.best import tuning
from solver.methods.best.walk import Found


@dataclass
class Trials:
    """Of one size or mix: the iterations given to it, and the full walks that it has ended."""

    best: Found | None = None
    effort: int = 0
    walks: int = 0

    def note(self, found: Found) -> None:
        if self.best is None or standing(found) < standing(self.best):
            self.best = found

    def doubt(self) -> float:
        """While it has kept the rules nowhere, it counts as this much dearer."""
        if self.best is None or self.best.feasible:
            return 0.0
        doubt = self.best.breach / tuning.LARGE_BREACH + math.log(1 + self.walks) / 2
        return tuning.SIZE_GAP * doubt


class FleetSizes:
    def __init__(self, allowed: range) -> None:
        self.allowed = allowed
        self._sizes: dict[int, Trials] = {}

    def __getitem__(self, vehicles: int) -> Trials:
        return self._sizes.setdefault(vehicles, Trials())

    def note(self, found: Found) -> None:
        self[len(found.routes)].note(found)

    @property
    def leader(self) -> Found:
        """The cheapest plan or, while there is none, the most promising solution."""
        return min((size.best for size in self._sizes.values() if size.best), key=standing)

    def nearest(self, vehicles: int) -> Found:
        """The best start for a walk at this size."""
        return self[vehicles].best or self[vehicles + 1].best or self.leader

    def untried(self) -> int | None:
        """A size next to a promising one that has had no walk yet."""
        waiting = (vehicles for vehicles in self._contenders() if not self[vehicles].effort)
        return next(waiting, None)

    def most_deserving(self, effort: int) -> int:
        """The size that, with this much more, has had least for its promise."""
        return min(
            self._contenders(),
            key=lambda k: math.log(self[k].effort + effort) + self._gap(k) / tuning.SIZE_GAP,
        )

    def _contenders(self) -> list[int]:
        leading = len(self.leader.routes)
        fewest = leading - 1
        while fewest > leading - 4 and self._within_reach(fewest):
            fewest -= 1
        sizes = [*range(leading, fewest - 1, -1), leading + 1]
        return [k for k in sizes if k in self.allowed] or [self.allowed[-1]]

    def _within_reach(self, vehicles: int) -> bool:
        best = self[vehicles].best
        return bool(
            best and best.feasible and best.cost <= self.leader.cost * (1 + tuning.SIZE_GAP)
        )

    def _gap(self, vehicles: int) -> float:
        size, leader = self[vehicles], self.leader
        if size.best is None:
            return 3 * tuning.SIZE_GAP
        gap = size.best.cost / leader.cost - 1 if leader.cost else 0.0
        if vehicles < len(leader.routes):
            # A tight fleet improves most with effort, so its first results are not held against it.
            a_walk = tuning.SIZE_GAP / 2  # the most that each walk can count against it
            if size.best.feasible:
                a_walk = min(max(gap / 4, a_walk), 2 * tuning.SIZE_GAP)
            gap = min(gap, a_walk * size.walks)
        if not size.best.feasible:
            return max(gap, 0) + size.doubt()
        # The more walks have failed to close a gap, the more it is believed.
        return gap * max(1.0, size.walks / tuning.WALKS_TO_BELIEVE)


def standing(found: Found) -> tuple[float, float]:
    return found.breach, found.cost
