"""Making a better plan out of routes from many plans, by set partitioning."""

from solver.kernels.network import Array, Network
from solver.kernels.route_pool import Routes
from solver.methods.best.walk import Found
from solver.methods.partitioning import best_partition, sift
from solver.programs.partition_lp import PartitionLp

_WORK = 40_000_000


def recombine(net: Network, routes: Routes, leader: Found, halt: Array) -> Found | None:
    """A plan of pooled routes that beats the leader, if one is found."""
    vehicles = len(leader.tours)
    fleet = range(vehicles, vehicles + 1)
    lp = PartitionLp(len(net.sites), fleet, leader.cost / vehicles, leader.cost)
    solution = sift(lp, routes, halt)
    if solution is None:
        return None
    found = best_partition(routes, solution.duals, fleet, leader.cost, _WORK, halt)
    return Found(found.tours, found.cost) if found.tours else None
