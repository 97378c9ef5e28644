"""What is to be delivered, where, when and with which fleet."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from typing import Self

from solver.model.errors import LARGEST_NUMBER, InputError, number_faults, positive_faults, refuse
from solver.model.travel import Floats, Matrices, Planar, Travel, read_only

SiteId = int | str


@dataclass(frozen=True)
class Site:
    """The depot or a customer. Times are minutes; the window is for the start of service."""

    id: SiteId
    x: float
    y: float
    _: KW_ONLY
    opens: float
    closes: float
    demand: float = 0.0
    service: float = 0.0

    def faults(self, label: str) -> Iterator[str]:
        yield from number_faults(f"{label}: x", self.x, -LARGEST_NUMBER)
        yield from number_faults(f"{label}: y", self.y, -LARGEST_NUMBER)
        yield from number_faults(f"{label}: the demand", self.demand)
        yield from number_faults(f"{label}: the opening time", self.opens)
        yield from number_faults(f"{label}: the closing time", self.closes)
        yield from number_faults(f"{label}: the service time", self.service)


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
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "customers", tuple(self.customers))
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
        travel = self.travel.among(range(count + 1))
        return replace(self, customers=self.customers[:count], travel=travel)

    def __getstate__(self) -> dict[str, object]:
        # Derived matrices are large and quick to rebuild, so they stay out of pickles.
        return {one.name: getattr(self, one.name) for one in fields(self)}
