"""One type's routes with no clock, for when visits are too short for buckets of time.

Each leg takes its fastest time and no window costs anything. Load alone ends a route.
"""

import numpy as np

from solver.kernels.fleet_proof.q_routes import LoadGraph, fill_by_room, trace_by_room
from solver.kernels.fleet_proof.subproblem import Subproblem
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import Routes
from solver.methods.proof.fleet.relaxation import Relaxation
from solver.methods.proof.fleet.vehicle_type import TypeNetwork, before_leaving


def whole_weights(shares: Array) -> tuple[Array, int]:
    """Whole numbers from 1 up, and the most that they add up to where `shares` add up to 1 or less.

    Of all scales, it takes the one that rounds down least. The most is a fractional knapsack's.
    """
    if not shares.any():
        return np.ones(len(shares), np.int64), len(shares)
    scales = np.arange(1, tuning.LEVELS_WITHOUT_CLOCK + 1)[:, None] / min(1.0, shares.sum())
    rounded = np.floor(shares * scales + 1e-5)
    weights = np.maximum(1, rounded[(rounded / scales).sum(axis=1).round(7).argmax()])
    order = np.argsort(shares / weights, kind="stable")
    used, most = shares[order].cumsum(), weights[order].cumsum()
    whole = int((used <= 1).sum())
    part = (1 - used[whole]) / shares[order][whole] * weights[order][whole] if used[-1] > 1 else 0
    return weights.astype(np.int64), int(most[min(whole, len(most) - 1)] + part + 1e-6)


class QRoutes:
    """A route that reloads has the room of all its trips together."""

    def __init__(self, own: TypeNetwork) -> None:
        self._own, self._weights = own, np.ones(len(own.serves), np.int64)
        shares = own.bulkiest[own.serves] / own.vehicle["trips"]
        self._weights[own.serves], self._room = whole_weights(shares)

    def price(self, sub: Subproblem, relaxation: Relaxation) -> tuple[float, Routes]:
        """The least reduced cost, and the best routes with different first customers."""
        own, size, weights = self._own, len(self._weights), self._weights
        offsets, _, onward = relaxation.states
        costs, reloads = own.least_leg_costs(sub), own.least_reload_costs(sub)
        reloading = reloads < costs[:size, :size]
        legs = np.where(sub.follows, np.minimum(costs[:size, :size], reloads), np.inf)
        minds = (onward[:size, offsets[1:] - 1] != offsets[:-1, None]).T & (legs < np.inf)
        graph = LoadGraph(
            legs.T.copy(),
            np.where(sub.follows[:, 0], costs[:size, own.end], np.inf),
            np.where(minds, np.inf, legs).T.copy(),
            np.append(0, minds[:, 1:].sum(axis=1).cumsum()),
            np.nonzero(minds[:, 1:])[1] + 1,
            *(weights, offsets, onward),
        )
        to_go = np.full((self._room + 1, offsets[-1] + 2), np.inf)
        fill_by_room(graph, to_go, np.zeros(size))
        firsts = np.flatnonzero(sub.follows[0])
        totals = costs[own.depot, firsts] + to_go[self._room - weights[firsts], offsets[firsts]]
        totals += before_leaving(sub)
        best = totals.argsort(kind="stable")[: tuning.COLUMNS_FROM_BUCKETS]
        best = best[totals[best] < np.inf]
        tours = np.zeros((len(best), self._room + 2), np.int64)
        tours[:, 0] = firsts[best]
        trace_by_room(graph, to_go, tours)
        paths = _with_reloads(tours, reloading)
        return float(totals.min(initial=np.inf)), Routes(
            paths, totals[best], own.least_duties(paths)
        )


def _with_reloads(tours: Array, reloading: Array) -> Array:
    """As columns have their paths, with a 0 wherever `reloading` lies between two customers."""
    tours = tours[:, : 1 + np.count_nonzero(tours.any(axis=0))]
    starts = np.ones(tours.shape, np.int64)
    starts[:, 1:] = reloading[tours[:, :-1], tours[:, 1:]] & (tours[:, 1:] > 0)
    places = np.arange(tours.shape[1]) + starts.cumsum(axis=1)
    paths = np.zeros((len(tours), 1 + places.max(initial=1)), np.int16)
    np.put_along_axis(paths, places, tours, axis=1)
    return paths
