"""Steering a walk toward the legs that an LP's solution uses.

An LP over the routes of a few good walks blends their best parts, but seldom into a whole plan. So
a new walk at first pays a surcharge on the legs that the LP leaves out, and finds a plan near it.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.kernels.fleet_network import transposed
from solver.kernels.network import Array, frozen
from solver.kernels.route_pool import Routes, new_pool, remember_all
from solver.kernels.search.neighbours import Neighbours
from solver.kernels.search.screening import screened_legs
from solver.kernels.search.solution import AnyNetwork
from solver.model.route import Tour
from solver.programs.partition_lp import PartitionLp

Guide = Mapping[Tour, float]
"""The routes' shares in an LP's solution."""


def blend(lp: PartitionLp, parents: Sequence[Routes], halt: Array) -> Guide:
    """Solve an empty LP over these routes."""
    count, stops = sum(len(one.costs) for one in parents), sum(len(one.stops) for one in parents)
    pool = new_pool(lp.sites, count, stops // max(1, count) + 1)
    for routes in parents:
        remember_all(pool, routes)
    lp.add_routes(pool.filled())
    solution = lp.solve(halt)
    return lp.shares(solution) if solution else {}


def steered(
    net: AnyNetwork, near: Neighbours, guide: Guide | None, surcharge: float
) -> tuple[AnyNetwork, Neighbours]:
    """The paper's problem, with up to `surcharge` on the legs that the guide drives least."""
    if not (guide and surcharge):
        return net, near
    flow = np.zeros(net.cost.shape)
    for tour, share in guide.items():
        flow[(0, *tour), (*tour, 0)] += share
    net = net._replace(cost=frozen(net.cost + surcharge * (1 - np.sqrt(flow.clip(0, 1)))))
    legs = screened_legs(net) if len(near.screened_legs) else near.screened_legs
    return net, near._replace(cost_into=transposed(net.cost), screened_legs=legs)
