"""What is to be delivered, where, when and with which fleet."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

from solver.model.errors import LARGEST_NUMBER, InputError, number_faults, positive_faults, refuse
from solver.model.travel import Floats, Geographic, Matrices, Planar, Travel, read_only

SiteId = int | str
MOST_CUSTOMERS = 5000


@dataclass(frozen=True)
class Site:
    """The depot or a customer. Times are minutes; the window is for the start of service.

    `earliest` and `latest` are the customer's own limits on arrival, which tighten [a', b'].
    """

    id: SiteId
    x: float
    y: float
    _: KW_ONLY
    opens: float
    closes: float
    demand: float = 0.0
    service: float = 0.0
    name: str = ""
    carrier: str = ""
    late_multiplier: float | None = None
    earliest: float | None = None
    latest: float | None = None

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name else str(self.id)

    def faults(self, label: str) -> Iterator[str]:
        yield from number_faults(f"{label}: x", self.x, -LARGEST_NUMBER)
        yield from number_faults(f"{label}: y", self.y, -LARGEST_NUMBER)
        yield from number_faults(f"{label}: the demand", self.demand)
        yield from number_faults(f"{label}: the opening time", self.opens)
        yield from number_faults(f"{label}: the closing time", self.closes)
        yield from number_faults(f"{label}: the service time", self.service)
        own = {
            "late multiplier": self.late_multiplier,
            "earliest arrival": self.earliest,
            "latest arrival": self.latest,
        }
        for what, value in own.items():
            if value is not None:
                yield from number_faults(f"{label}: the {what}", value)


@dataclass(frozen=True, kw_only=True)
class Units:
    """How to show an instance. With `degrees`, x is longitude and y is latitude."""

    clock: bool = False
    degrees: bool = False
    distance: str = ""

    def time(self, minutes: float) -> str:
        if not self.clock:
            return f"{round(minutes, 1):.10g}"
        days, minute = divmod(round(minutes), 24 * 60)
        if (days, minute) == (1, 0):
            return "24:00"
        return f"{minute // 60:02}:{minute % 60:02}" + (f" (+{days} d)" if days else "")

    def window(self, site: Site) -> str:
        return f"{self.time(site.opens)}–{self.time(site.closes)}{'' if self.clock else ' min'}"

    @property
    def distance_heading(self) -> str:
        return f"Distance ({self.distance})" if self.distance else "Distance"


GEOGRAPHIC_UNITS = Units(clock=True, degrees=True, distance="km")


@dataclass(frozen=True)
class Zone:
    """A polygon. `charge` is paid for each leg from a site outside it to a site inside."""

    corners: tuple[tuple[float, float], ...]
    charge: float = 0.0

    def __post_init__(self) -> None:
        faults = number_faults("The entry charge", self.charge)
        faults += ["A zone needs at least three corners."] * (len(self.corners) < 3)
        for corner in self.corners:
            for value in corner:
                faults += number_faults("A zone's corner", value, -LARGEST_NUMBER)
        refuse(faults)
        object.__setattr__(self, "corners", tuple((x, y) for x, y in self.corners))

    def holds(self, site: Site) -> bool:
        """By whether a ray from the site crosses the outline an odd number of times."""
        crossings = sum(
            (y1 > site.y) != (y2 > site.y) and site.x < x1 + (site.y - y1) * (x2 - x1) / (y2 - y1)
            for (x1, y1), (x2, y2) in pairwise((*self.corners, self.corners[0]))
        )
        return crossings % 2 == 1


@dataclass(frozen=True)
class Instance:
    """One depot, its customers, and identical vehicles; `vehicles` is an upper limit, if any."""

    name: str
    depot: Site
    customers: tuple[Site, ...]
    capacity: float
    _: KW_ONLY
    vehicles: int | None = None
    travel: Travel = field(default_factory=Planar)
    units: Units = Units()
    zone: Zone | None = None
    carrier_depots: tuple[Site, ...] = ()
    """Where carriers start when each works alone. Only studies of cooperation use them."""
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "customers", tuple(self.customers))
        if isinstance(self.travel, Geographic):
            object.__setattr__(self, "units", GEOGRAPHIC_UNITS)
        refuse(self._faults())

    def _faults(self) -> Iterator[str]:
        if not self.customers:
            yield "There are no customers."
        yield from positive_faults("The capacity", self.capacity)
        if self.vehicles is not None:
            yield from number_faults("The number of vehicles", self.vehicles, 1, whole=True)
        yield from self.depot.faults("The depot")
        for customer in self.customers:
            yield from customer.faults(f"Customer {customer.id}")
        for site_id, count in Counter(str(site.id) for site in self.sites).items():
            if count > 1:
                yield f"The id {site_id} is used {count} times."
        if isinstance(self.travel, Matrices) and len(self.travel.time) != len(self.sites):
            yield f"The matrices have {len(self.travel.time)} rows for {len(self.sites)} sites."

    @cached_property
    def sites(self) -> tuple[Site, ...]:
        """The depot, then the customers. A place in this tuple is a site's index."""
        return (self.depot, *self.customers)

    @cached_property
    def _legs(self) -> tuple[Floats, Floats]:
        return self.travel.legs(read_only([(site.x, site.y) for site in self.sites]))

    @property
    def travel_time(self) -> Floats:
        return self._legs[0]

    @property
    def distance(self) -> Floats:
        return self._legs[1]

    @property
    def total_demand(self) -> float:
        return sum(customer.demand for customer in self.customers)

    def first(self, count: int) -> Self:
        """The depot and the first `count` customers, as R101-50 is cut from R101."""
        refuse(number_faults("The number of customers", count, 1, whole=True))
        if count > len(self.customers):
            raise InputError(
                f"{count} customers were asked for, but {self.name} has {len(self.customers)}."
            )
        return self if count == len(self.customers) else self.only(range(1, count + 1))

    def only(self, indices: Sequence[int]) -> Self:
        """The depot and the customers with these site indices."""
        customers = tuple(self.sites[index] for index in indices)
        return replace(self, customers=customers, travel=self.travel.among([0, *indices]))

    def with_orders_split(self) -> Self:
        """Each order above the capacity becomes full loads and a remainder, each a visit."""
        visits, indices = [], [0]
        counts = [max(1, math.ceil(one.demand / self.capacity - 1e-9)) for one in self.customers]
        if sum(counts) > MOST_CUSTOMERS:
            raise InputError(f"Splitting would make more than {MOST_CUSTOMERS:,} visits.")
        for index, (customer, count) in enumerate(zip(self.customers, counts, strict=True), 1):
            indices += [index] * count
            for part in range(count):
                demand = min(self.capacity, customer.demand - part * self.capacity)
                split = replace(customer, id=f"{customer.id}/{part + 1}", demand=demand)
                visits.append(split if count > 1 else customer)
        return replace(self, customers=tuple(visits), travel=self.travel.among(indices))

    def __getstate__(self) -> dict[str, object]:
        # Derived matrices are large and quick to rebuild, so they stay out of pickles.
        return {one.name: getattr(self, one.name) for one in fields(self)}
