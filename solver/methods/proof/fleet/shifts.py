"""When routes start and end, as told by a few marks in the day. Buckets price these for free.

No route both starts before a mark and ends more than its duty limit after it. The LP keeps that on
average, so a route that is far too long cannot hide behind short ones at other times of day. The
proof also branches on how many routes start before a mark, which is branching on the resource of
time (Gélinas, Desrochers, Desrosiers and Solomon, Annals of Operations Research 61, 1995).
"""

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning

_MARGIN = 1e-5  # minutes; more than the model's tolerance


class Shifts:
    """For a type whose day has `blocks` of so many `minutes`. Each mark lies between two blocks.

    `early` has a line for each block, with a 1 for each mark that a route leaving in it is before.
    """

    def __init__(self, vehicle: Array, blocks: int, minutes: float) -> None:
        day, duty = vehicle["closes"] - vehicle["opens"], vehicle["max_duration"]
        last = day - duty if duty < day else day
        times = vehicle["loading"] + np.linspace(0, last, tuning.MARKS + 1)[1:]
        marks = np.ceil(times / minutes)
        self.minutes = minutes
        self.early = (np.arange(blocks)[:, None] < marks).astype(float)
        self._deadlines = marks * minutes - vehicle["loading"] + duty + _MARGIN

    def late(self, ends: Array) -> Array:
        """For each time since opening: a 1 for each mark whose early routes have ended by then."""
        return (ends[:, None] > self._deadlines).astype(float)
