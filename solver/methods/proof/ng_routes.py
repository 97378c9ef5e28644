"""The ng-route relaxation (Baldacci, Mingozzi and Roberti, 2011), tightened as the proof goes.

Each customer has a few neighbours, those with which it makes the cheapest loops. A route may come
back to a customer only after passing one that does not count it among them. Neighbours are added
where the LP uses such loops (Roberti and Mingozzi, 2014).
"""

import numpy as np

from solver.kernels.network import Array, Network, as_indices, tour_cost
from solver.kernels.proof.blocks import LEEWAY
from solver.kernels.proof.labels import MOST_NEIGHBOURS
from solver.kernels.proof.loops import mark_forbidden
from solver.kernels.route_pool import Routes, routes_from
from solver.methods.proof import tuning
from solver.model.route import Tour


class Neighbourhoods:
    """The arrays are those of `labels.Graph`."""

    def __init__(self, net: Network, size: int) -> None:
        sites = len(net.sites)
        self.neighbours = np.zeros((sites, MOST_NEIGHBOURS), np.int64)
        self.bit_of, self.common = np.zeros((2, sites, sites), np.int64)
        self._sizes = [0] * sites
        apart = np.minimum(net.time, net.time.T) + net.sites["service"]
        loops, legs = _loop_costs(net), net.time + np.diag([np.inf] * sites)
        detour = legs.min(axis=1)[:, None] + net.sites["service"][1:].min() + legs.min(axis=0)
        self._least_time = np.minimum(net.time, detour)
        # A customer with a narrow window is soon out of reach, so remembering it costs less.
        widths = net.sites["closes"] - net.sites["opens"]
        burden = np.clip(widths / max(tuning.WIDE_WINDOW * widths[0], 1e-9), 0, 1)
        for site in range(1, sites):
            nearest = 1 + np.lexsort((apart[site, 1:], loops[1:, site]))
            # A loop that takes no time could go round for ever, so its sites are remembered.
            instant = 1 + np.flatnonzero(apart[site, 1:] == 0)
            chosen = nearest[np.cumsum(burden[nearest]) <= size][: tuning.MOST_FIRST_NEIGHBOURS]
            for other in (site, *instant, *chosen):
                self._add(site, other, MOST_NEIGHBOURS)

    def _add(self, site: int, other: int, most: int) -> bool:
        size = self._sizes[site]
        if size >= most or self.bit_of[site, other]:
            return False
        self.neighbours[site, size], self.bit_of[site, other] = other, 1 << size
        self._sizes[site] += 1
        self.common[site, self.bit_of[:, other] != 0] |= 1 << size
        self.common[:, site] |= self.bit_of[:, other]
        return True

    def deadlines(self, sites: Array) -> Array:
        """See `Graph`. They are rounded up, and a site's own is never."""
        here, there = np.arange(len(sites))[:, None], self.neighbours
        backward = -(sites["opens"] + sites["service"])[there] - self._least_time[there, here]
        forward = np.maximum(sites["latest"], sites["opens"])[there] - self._least_time[here, there]
        both = np.array([backward, forward])
        both[:, :, 0] = np.inf
        return (both + LEEWAY * (np.abs(both) + 1)).astype(np.float32)

    def forbid_loops(self, tours: list[Tour]) -> None:
        """Make sites remember the customers that these routes revisit, shortest loops first."""
        loops = sorted((loop for tour in tours for loop in _loops(tour)), key=lambda x: len(x[1]))
        for customer, between in loops:
            lacking = [site for site in between if not self.bit_of[site, customer]]
            if all(self._sizes[site] < tuning.LEARNED_NEIGHBOURS for site in lacking):
                for site in lacking:
                    self._add(site, customer, tuning.LEARNED_NEIGHBOURS)

    def forbids(self, routes: Routes) -> Array:
        found = np.zeros(len(routes.costs), np.bool_)
        mark_forbidden(routes, self.bit_of, found)
        return found


def without_loops(net: Network, routes: Routes) -> Routes:
    """Each with only its first visit to a customer, and with only its last, if that is allowed."""
    tours = [routes.tour(route) for route in range(len(routes.costs))]
    mended = (tuple(dict.fromkeys(tour[::way]))[::way] for tour in tours for way in (1, -1))
    costs = {tour: tour_cost(net, as_indices(tour)) for tour in mended}
    return routes_from({tour: cost for tour, cost in costs.items() if cost < np.inf})


def _loop_costs(net: Network) -> Array:
    """The least that going from one customer (a row) to another and straight back can cost."""
    sites, lateness = net.sites, np.zeros(net.time.shape)
    there = (sites["opens"] + sites["service"])[:, None] + net.time
    back = np.maximum(there, sites["opens"]) + sites["service"] + net.time.T
    for arrival, site in ((there, sites[None]), (back, sites[:, None])):
        lateness += site["late_rate"] * np.maximum(0, arrival - site["closes"])
        lateness[arrival > site["latest"]] = np.inf
    np.fill_diagonal(lateness, np.inf)
    return net.cost + net.cost.T + lateness


def _loops(tour: Tour) -> list[tuple[int, Tour]]:
    """Each customer that is visited again, with the stops in between."""
    last_seen: dict[int, int] = {}
    loops = []
    for place, customer in enumerate(tour):
        if customer in last_seen:
            loops.append((customer, tour[last_seen[customer] + 1 : place]))
        last_seen[customer] = place
    return loops
