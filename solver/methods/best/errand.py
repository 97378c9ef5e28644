"""What one walk is asked to do."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes
from solver.methods.best.fleet_sizes import Trials
from solver.methods.best.guidance import Guide
from solver.methods.best.master import Master
from solver.methods.best.tuning import Schedule
from solver.model.route import Itinerary


class Errand(NamedTuple):
    """A walk that is held to a size or mix has `trials`, and does not pay for its vehicles.

    In place of a `start`, it may have a `guide`, or the routes of `parents` to make one from.
    With a `master`, it is no walk but a step of that LP, and counts as `length` iterations.
    """

    start: list[Itinerary]
    fleet: Array
    slots: int
    schedule: Schedule
    length: float
    trials: Trials | None
    guide: Guide | None = None
    parents: Sequence[Routes] = ()
    bred: bool = False
    master: Master | None = None
    marked_down: float | None = None  # in a lenient walk: see `leniency`

    @property
    def from_nothing(self) -> bool:
        return not (self.start or self.guide or self.parents)
