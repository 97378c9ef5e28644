"""Plans for a walk to start from: another fleet's, or a rounding of an LP's solution."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.kernels.network import Array
from solver.model.problem import Problem
from solver.model.route import Itinerary, Tour, as_itinerary


def within_fleet(problem: Problem, start: Sequence[Itinerary]) -> list[Itinerary]:
    """Without the routes that have no vehicle, and the stops that theirs may not serve."""
    left, routes = [one.count for one in problem.vehicles], []
    for kind, trips in start:
        if 0 <= kind < len(left) and left[kind]:
            vehicle = problem.vehicles[kind]
            may_serve = vehicle.may_serve
            kept = [tuple(stop for stop in trip if may_serve[stop]) for trip in trips]
            route = as_itinerary(Itinerary(kind, tuple(kept[: vehicle.type.trips])))
            if route.trips:
                routes.append(route)
                left[kind] -= 1
    return routes[: problem.fleet_limit]


def rounded(shares: Mapping[Tour, float], most: int, rng: Array) -> list[Itinerary]:
    """As many routes as the LP uses, drawn by their shares and by how little they overlap."""
    vehicles, random = min(round(sum(shares.values())), most), np.random.default_rng(rng)
    appeal = {tour: share**0.5 * random.random() for tour, share in shares.items()}
    served, routes = set[int](), list[Itinerary]()

    def new_stops(tour: Tour) -> Tour:
        return tuple(dict.fromkeys(stop for stop in tour if stop not in served))

    while appeal and len(routes) < vehicles:
        tour = max(appeal, key=lambda one: appeal[one] * (len(new_stops(one)) / len(one)) ** 4)
        if not (stops := new_stops(tour)):
            break
        served.update(stops)
        routes.append(Itinerary(0, (stops,)))
    return routes
