"""An instance under given prices: the costs and limits that follow from both."""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from solver.model.instance import Instance
from solver.model.prices import Prices
from solver.model.travel import Floats, read_only

# Sums of decimals carry rounding error, so a limit counts as broken only beyond these.
TIME_TOLERANCE = 1e-7  # minutes
LOAD_TOLERANCE = 1e-9  # share of the capacity
# A plan counts as cheaper than another, and a proof as still open, beyond this share of its cost.
COST_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Problem:
    """Arrays are by site index: 0 is the depot, then the customers in the instance's order."""

    instance: Instance
    prices: Prices = field(default_factory=Prices)
    hard_windows: bool = False

    @property
    def customer_count(self) -> int:
        return len(self.instance.customers)

    @property
    def fleet_limit(self) -> int:
        """The most routes that a plan can have."""
        return min(self.instance.vehicles or self.customer_count, self.customer_count)

    @property
    def load_limit(self) -> float:
        return self.instance.capacity * (1 + LOAD_TOLERANCE)

    @property
    def fewest_vehicles(self) -> int:
        """As many as the total demand needs."""
        return max(1, int(np.ceil(self.instance.total_demand / self.load_limit)))

    def column(self, name: str, default: float = 0.0) -> Floats:
        """One attribute of every site; `default` where a site has none."""
        values = (getattr(site, name) for site in self.instance.sites)
        return read_only([default if value is None else value for value in values])

    @cached_property
    def operating_cost(self) -> Floats:
        return read_only(self.prices.voc * self.instance.travel_time)

    @cached_property
    def entry_charge(self) -> Floats | None:
        """Of each leg; None unless there is a zone with a charge."""
        zone = self.instance.zone
        if zone is None or not zone.charge:
            return None
        inside = np.array([zone.holds(site) for site in self.instance.sites])
        return read_only(zone.charge * np.outer(~inside, inside))

    @cached_property
    def arc_cost(self) -> Floats:
        """All that each leg costs, whenever it is driven."""
        if self.entry_charge is None:
            return self.operating_cost
        return read_only(self.operating_cost + self.entry_charge)

    @cached_property
    def late_rates(self) -> Floats:
        multipliers = self.column("late_multiplier", self.prices.late_multiplier)
        return read_only([0.0, *(self.prices.voc * multipliers[1:])])

    @cached_property
    def dedicated_cost(self) -> Floats:
        """D: the price of sending a vehicle to each customer alone."""
        driving = self.operating_cost
        return read_only(self.prices.fixed_cost + driving[0] + driving[:, 0])

    @cached_property
    def earliest(self) -> Floats:
        """a', the earliest arrival allowed (Eq. 1)."""
        grace = np.inf if self.hard_windows else self._minutes_for(self.prices.early_rate)
        earliest = np.maximum(self.column("earliest"), self.column("opens") - grace)
        earliest[0] = 0
        return read_only(earliest)

    @cached_property
    def latest(self) -> Floats:
        """b', the latest arrival allowed (Eq. 2). For the depot, its closing time."""
        closing = self.instance.depot.closes
        last_start = closing - self.column("service") - self.instance.travel_time[:, 0]
        grace = 0 if self.hard_windows else self._minutes_for(self.late_rates)
        latest = np.minimum(last_start, self.column("closes") + grace)
        latest = np.minimum(latest, self.column("latest", np.inf))
        latest[0] = closing
        return read_only(latest)

    def _minutes_for(self, rate: float | Floats) -> Floats:
        """After how many minutes a penalty at this rate equals a dedicated trip."""
        minutes = np.full(self.customer_count + 1, np.inf)
        with np.errstate(over="ignore"):
            np.divide(self.dedicated_cost, rate, out=minutes, where=np.asarray(rate) > 0)
        return minutes

    def __getstate__(self) -> dict[str, object]:
        return {one.name: getattr(self, one.name) for one in fields(self)}
