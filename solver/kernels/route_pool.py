"""A store of routes that keeps the cheapest order seen for each set of customers."""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import branchy, inlined, inner
from solver.kernels.network import Array
from solver.model.route import Tour


class Routes(NamedTuple):
    """Route r visits `stops[starts[r] : starts[r + 1]]` and costs `costs[r]`."""

    stops: Array
    starts: Array
    costs: Array

    def tour(self, route: int) -> Tour:
        return tuple(self.stops[self.starts[route] : self.starts[route + 1]].tolist())


@by_reference
class RoutePool(NamedTuple):
    """`size[0]` routes are in use. `table` finds them by the sum of their customers' `keys`."""

    routes: Routes
    size: Array
    table: Array
    hashes: Array
    keys: Array
    marks: Array

    def filled(self) -> Routes:
        count, (stops, starts, costs) = self.size[0], self.routes
        return Routes(stops[: starts[count]], starts[: count + 1], costs[:count])


def new_pool(sites: int, most_routes: int, stops_per_route: int) -> RoutePool:
    routes = Routes(
        np.zeros(most_routes * stops_per_route, np.int64),
        np.zeros(most_routes + 1, np.int64),
        np.zeros(most_routes),
    )
    return RoutePool(
        routes,
        size=np.zeros(1, np.int64),
        table=np.zeros(1 << (2 * most_routes).bit_length(), np.int32),
        hashes=np.zeros(most_routes, np.int64),
        keys=np.random.default_rng(0).integers(0, 2**48, sites),
        marks=np.zeros(sites, np.bool_),
    )


def routes_from(costs: dict[Tour, float]) -> Routes:
    return Routes(
        np.array([stop for tour in costs for stop in tour], np.int64),
        np.cumsum([0, *map(len, costs)], dtype=np.int64),
        np.array(list(costs.values()), np.float64),
    )


def joined(old: Routes, new: Routes) -> Routes:
    return Routes(
        np.concatenate([old.stops, new.stops]),
        np.concatenate([old.starts, old.starts[-1] + new.starts[1:]]),
        np.concatenate([old.costs, new.costs]),
    )


@inlined
def _same_customers(pool: RoutePool, route: int, tour: Array) -> bool:
    start, end = pool.routes.starts[route], pool.routes.starts[route + 1]
    same = end - start == len(tour)
    for customer in tour:
        pool.marks[customer] = True
    for place in range(start, end):
        same &= pool.marks[pool.routes.stops[place]]
    for customer in tour:
        pool.marks[customer] = False
    return bool(same)


@inner
def remember(pool: RoutePool, tour: Array, cost: float) -> bool:
    """Returns False if the route is new and there is no room for it."""
    stops, starts, costs = pool.routes
    key = 0
    for customer in tour:
        key += pool.keys[customer]
    slot = key & (len(pool.table) - 1)
    while pool.table[slot]:
        route = pool.table[slot] - 1
        if pool.hashes[route] == key and _same_customers(pool, route, tour):
            if cost >= costs[route]:
                return True
            break
        slot = (slot + 1) & (len(pool.table) - 1)
    else:
        route = pool.size[0]
        if route == len(costs) or starts[route] + len(tour) > len(stops):
            return False
        pool.size[0] = pool.table[slot] = route + 1
        pool.hashes[route], starts[route + 1] = key, starts[route] + len(tour)
    costs[route] = cost
    for place, customer in enumerate(tour):
        stops[starts[route] + place] = customer
    return True


@branchy
def remember_all(pool: RoutePool, routes: Routes) -> None:
    for route in range(len(routes.costs)):
        tour = routes.stops[routes.starts[route] : routes.starts[route + 1]]
        remember(pool, tour, routes.costs[route])


@branchy
def _copy_stops(routes: Routes, chosen: Array, stops: Array) -> None:
    filled = 0
    for route in chosen:
        for place in range(routes.starts[route], routes.starts[route + 1]):
            stops[filled] = routes.stops[place]
            filled += 1


def select(routes: Routes, chosen: Array) -> Routes:
    starts = np.zeros(len(chosen) + 1, np.int64)
    np.cumsum(routes.starts[1:][chosen] - routes.starts[chosen], out=starts[1:])
    stops = np.empty(starts[-1], np.int64)
    _copy_stops(routes, chosen, stops)
    return Routes(stops, starts, routes.costs[chosen])
