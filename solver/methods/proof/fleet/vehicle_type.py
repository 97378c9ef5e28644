"""One vehicle type's subproblem: what never changes, and how duals and a relaxation enter it."""

import numpy as np

from solver.kernels.fleet_network import FleetNetwork
from solver.kernels.fleet_proof.subproblem import CUSTOMER, RULES, Subproblem
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import trips_in
from solver.methods.proof.fleet.relaxation import Limit, Relaxation
from solver.methods.proof.fleet.rows import Rewards
from solver.model.paths import shortest_from
from solver.model.problem import TIME_TOLERANCE

_MOST_STRETCH = 1e4
_ROUNDING = 1e-9  # minutes
_FIELDS = {
    Limit.DUTY: "max_duration",
    Limit.RANGE: "range",
    Limit.WEIGHT: "capacity",
    Limit.VOLUME: "volume",
}


class TypeNetwork:
    """`fastest` is each leg's least minutes, and `idle` the limits that no route could break."""

    def __init__(self, net: FleetNetwork, kind: int) -> None:
        self.net, self.kind, self.vehicle = net, kind, net.vehicles[kind]
        vehicle, size = self.vehicle, len(net.sites)
        self.depot, self.end = int(vehicle["depot"]), int(vehicle["end"])
        self.distance = np.array(net.distance[vehicle["layer"]])
        self.leg_price = vehicle["distance_cost"] * self.distance
        if len(net.toll):
            self.leg_price += net.toll[vehicle["layer"]]
        self.fastest, self.stretch = self._traffic()
        self.customers = customers = np.zeros(size, CUSTOMER)
        for table in (net.sites, net.orders):
            for name in set(table.dtype.names) & set(CUSTOMER.names or ()):
                customers[name] = table[name]
        # Each order's share of a full load: by weight delivered, weight picked up, and volume.
        limits = {"demand": "capacity", "pickup": "capacity", "volume": "volume"}
        self.loads = np.array([customers[name] / vehicle[one] for name, one in limits.items()])
        self.loads[:, 0] = 0
        self.serves = net.may_serve[:, kind] & (self.loads <= 1).all(axis=0)
        self.serves[0] = False
        # The shares of its own orders, by the measure that fills the most vehicles.
        self.bulkiest = (self.loads * self.serves)[(self.loads @ self.serves).argmax()]
        passing = np.zeros(len(self.fastest))
        passing[1:size] = customers["service"][1:]
        passing[-1] = np.inf  # the end of open routes is no short cut
        customers["way_home"] = shortest_from(self.end, self.fastest.T, passing)[:size] - _ROUNDING
        served = customers[self.serves]
        self.shortest_visit = self._shortest_visit()
        later = served["release"][served["release"] > vehicle["opens"]]
        self.releases = np.array([vehicle["opens"], *np.unique(later), np.inf])
        cut_off = np.maximum(
            served["opens"] - vehicle["opens"], vehicle["closes"] - served["closes"]
        )
        self.has_windows = bool((cut_off > 2 * TIME_TOLERANCE).any())
        self.last_too_early = served["earliest"].max(initial=-np.inf)
        self.last_bend = max(
            *(served[name].max(initial=0) for name in ("opens", "release", "earliest")),
            net.periods["ends"][:-1].max(initial=0) * vehicle["slowed"],
        )
        harmless = {
            Limit.DUTY: vehicle["max_duration"] >= vehicle["closes"] - vehicle["opens"],
            Limit.RANGE: vehicle["range"] == np.inf,
            Limit.TRIPS: not 1 < vehicle["trips"] < len(served),
            Limit.WEIGHT: np.maximum(served["demand"], served["pickup"]).sum()
            <= vehicle["capacity"],
            Limit.VOLUME: served["volume"].sum() <= vehicle["volume"],
            Limit.EARLIEST: self.last_too_early <= vehicle["opens"] + vehicle["loading"],
        }
        self.idle = {limit for limit, is_harmless in harmless.items() if is_harmless}

    def _shortest_visit(self) -> float:
        """From the start of a service until the next customer, or until the vehicle is reloaded."""
        own = np.flatnonzero(self.serves)
        legs = np.where(own[:, None] == own, np.inf, self.fastest[np.ix_(own, own)])
        onward = legs.min(axis=1, initial=np.inf)
        if self.vehicle["trips"] > 1:
            onward = np.minimum(onward, self.fastest[own, self.depot] + self.vehicle["loading"])
        return float((self.customers["service"][own] + onward).min(initial=np.inf))

    def _traffic(self) -> tuple[Array, float]:
        """Each leg's least minutes, and the most that traffic can multiply a head start by."""
        net, layer, pace = self.net, int(self.vehicle["layer"]), self.vehicle["pace"]
        if not self.vehicle["slowed"]:
            return net.time[layer] * pace, 1.0
        fastest, stretch, before = np.inf, 1.0, None
        for period in net.periods:
            own = layer if period["layer"] < 0 else period["layer"]
            minutes = net.time[own] * period["pace"] * pace
            if before is not None:
                slower = minutes > before
                with np.errstate(divide="ignore"):
                    stretch *= float((minutes[slower] / before[slower]).max(initial=1))
            fastest, before = np.minimum(fastest, minutes), minutes
        return fastest, stretch

    def load_levels(self, levels: int) -> Array:
        """Each order's load in whole levels, rounded down. A trip has fewer than `levels`."""
        return (self.bulkiest * (levels - 1e-6)).astype(np.int64)

    def remoteness(self) -> Array:
        """How unlikely a route is to go from one customer to another and back."""
        size, customers = len(self.customers), self.customers
        apart = np.maximum(0, customers["opens"][:, None] - customers["closes"])
        minutes = self.fastest[:size, :size] + apart
        pairs = self.serves & self.serves[:, None] & ~np.eye(size, dtype=np.bool_)
        return np.where(pairs, minutes + minutes.T, np.inf)

    def subproblem(self, relaxation: Relaxation, rewards: Rewards, follows: Array) -> Subproblem:
        net, size = self.net, len(self.customers)
        vehicles, customers = net.vehicles[[self.kind]], self.customers.copy()
        all_rules = np.zeros(1, RULES)
        vehicle, rules, tracked = vehicles[0], all_rules[0], relaxation.tracked - self.idle
        price = self.leg_price.copy()
        price[[self.depot, *range(1, size)], :size] -= rewards.prizes
        rules["start_price"] = vehicle["fixed_cost"]
        for limit in _FIELDS.keys() - tracked:
            vehicle[_FIELDS[limit]] = np.inf
        if Limit.WEIGHT not in tracked:
            customers["demand"] = customers["pickup"] = 0
        if Limit.VOLUME not in tracked:
            customers["volume"] = 0
        rules["settled"] = self.last_too_early
        if Limit.EARLIEST not in tracked and Limit.CLOCK in tracked:  # buckets keep it for free
            customers["earliest"] = rules["settled"] = -np.inf
        rules["counts_trips"] = Limit.TRIPS in tracked
        rules["counts_stops"] = Limit.STOPS in tracked
        rules["most_stops"] = self.serves.sum() * (1 if Limit.STOPS in tracked else 2)

        rate = net.early_rate
        if vehicle["slowed"]:
            dearer_to_wait = max(0.0, net.early_rate - vehicle["voc"])
            rate = vehicle["voc"] + dearer_to_wait * min(self.stretch, _MOST_STRETCH)
            if dearer_to_wait and self.stretch > _MOST_STRETCH:
                rules["settled"] = np.inf
        rules["head_start_rate"], rules["early_rate"] = rate + vehicle["wage"], net.early_rate
        rules["last_departure"] = min(vehicle["depot_closes"], self.last_bend + 1)
        rules["cheapest_departure"], rules["threshold"] = net.cheapest_departure, np.inf
        distance = self.distance * (Limit.RANGE in tracked)
        untolled = Subproblem(
            *(customers, vehicles, all_rules, net.periods, net.time, distance, price, follows),
            *(self.serves, self.releases, *relaxation.tables, np.zeros((0, 0))),
            *(np.zeros((0, 0), np.float32), np.zeros(0, np.int64), np.zeros((0, 0), np.int64)),
            *(np.zeros((0, 0), np.int64), np.zeros((0, 0), np.int32)),
        )
        return self.with_tolls(untolled, rewards.tolls)

    def with_tolls(self, sub: Subproblem, tolls: Array) -> Subproblem:
        """A copy in which a route also pays these prices for its `excess`."""
        per = {limit: tolls[limit] / self.vehicle[name] for limit, name in _FIELDS.items()}
        orders, vehicle, rules = self.customers[1:], sub.vehicle.copy(), sub.rules.copy()
        price = sub.price + per[Limit.RANGE] * self.distance
        price[:, 1 : len(self.customers)] += (
            per[Limit.WEIGHT] * orders["demand"] + per[Limit.VOLUME] * orders["volume"]
        )
        vehicle["wage"] += per[Limit.DUTY]
        rules["head_start_rate"] += per[Limit.DUTY]
        a_trip = tolls[Limit.TRIPS] / vehicle["trips"] - tolls[Limit.WEIGHT] - tolls[Limit.VOLUME]
        rules["reload_price"] += a_trip
        rules["start_price"] += a_trip - tolls[Limit.DUTY] - tolls[Limit.RANGE] - tolls[Limit.TRIPS]
        return sub._replace(price=price, vehicle=vehicle, rules=rules)

    def least_leg_costs(self, sub: Subproblem) -> Array:
        """What each leg, and the service after it, adds to a reduced cost at the least."""
        vehicle, size = sub.vehicle[0], len(self.customers)
        least = sub.price + (vehicle["voc"] + vehicle["wage"]) * self.fastest
        least[:, 1:size] += vehicle["wage"] * self.customers["service"][1:]
        return least

    def least_reload_costs(self, sub: Subproblem) -> Array:
        """As `least_leg_costs`, from one customer to another by way of a reload."""
        vehicle, size, least = sub.vehicle[0], len(self.customers), self.least_leg_costs(sub)
        loading = vehicle["wage"] * vehicle["loading"] + sub.rules[0]["reload_price"]
        loading = loading if vehicle["trips"] > 1 else np.inf
        return least[:size, [self.depot]] + loading + least[self.depot, :size]

    def least_duties(self, paths: Array) -> Array:
        """With every leg at its fastest, and no waiting."""
        service = (self.customers["service"][paths] * (paths > 0)).sum(axis=1)
        return (
            self._along(self.fastest, paths) + service + self.vehicle["loading"] * trips_in(paths)
        )

    def _along(self, legs: Array, paths: Array) -> Array:
        still_out = np.logical_or.accumulate(paths[:, ::-1] > 0, axis=1)[:, ::-1]
        sites = np.where(paths > 0, paths, np.where(still_out, self.depot, self.end))
        return np.where(still_out[:, :-1], legs[sites[:, :-1], sites[:, 1:]], 0).sum(axis=1)

    def excess(self, paths: Array, duties: Array) -> Array:
        """By what share each passes each averaged limit; negative if it has some to spare.

        The places for shifts, which only buckets know, are left at 0.
        """
        vehicle, trips, distance = self.vehicle, trips_in(paths), np.zeros(len(paths))
        if Limit.RANGE not in self.idle:
            distance = self._along(self.distance, paths)
        weight, _, volume = self.loads[:, paths].sum(axis=2)
        day = (
            duties / vehicle["max_duration"],
            distance / vehicle["range"],
            trips / vehicle["trips"],
        )
        limits = [*(share - 1 for share in day), weight - trips, volume - trips]
        return np.column_stack([*limits, np.zeros((len(paths), 2 * tuning.MARKS))])

    def fullest(self, limit: Limit, paths: Array) -> Array:
        """The largest share of its WEIGHT or VOLUME that each route has on board at any time."""
        delivered, picked_up, volume = self.loads[:, paths]
        if limit == Limit.VOLUME:
            delivered, picked_up = volume, 0 * volume
        peak, back, fullest = np.zeros((3, len(paths)))
        for place, away in enumerate(paths.T > 0):
            back = (back + picked_up[:, place]) * away
            peak = np.maximum(peak + delivered[:, place], back) * away
            fullest = np.maximum(fullest, peak)
        return fullest


def before_leaving(sub: Subproblem) -> float:
    """What any route has cost when it first drives off."""
    return float(sub.rules[0]["start_price"] + sub.vehicle[0]["wage"] * sub.vehicle[0]["loading"])
