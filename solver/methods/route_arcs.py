"""Which arcs some routes drive, and how much."""

import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes


def _tails(routes: Routes) -> Array:
    """For each stop, the site before it."""
    tails = np.roll(routes.stops, 1)
    tails[routes.starts[:-1]] = 0
    return tails


def arcs_of(routes: Routes, sites: int) -> Array:
    """Those that lead to a customer."""
    arcs = np.zeros((sites, sites), np.bool_)
    arcs[_tails(routes), routes.stops] = True
    return arcs


def off_the_graph(routes: Routes, arcs: Array) -> Array:
    """Which routes use an arc that is not among these."""
    outward = np.logical_and.reduceat(arcs[_tails(routes), routes.stops], routes.starts[:-1])
    return ~(outward & arcs[routes.stops[routes.starts[1:] - 1], 0])


def flows_between_customers(used: Routes, sites: int) -> Array:
    """`used.costs` are the routes' shares in an LP's solution."""
    flow = np.zeros((sites, sites))
    np.add.at(flow, (_tails(used), used.stops), np.repeat(used.costs, np.diff(used.starts)))
    flow[0] = 0
    return flow
