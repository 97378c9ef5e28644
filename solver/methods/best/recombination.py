"""Making a better plan out of routes from many plans, by set partitioning."""

import math

import numpy as np

from solver.kernels.cuts import reduced_costs
from solver.kernels.dice import new_dice
from solver.kernels.network import Array, Network
from solver.kernels.route_pool import Routes, select
from solver.methods.best.walk import Found
from solver.methods.partitioning import best_partition, sift
from solver.programs.partition_lp import PartitionLp

_WORK = 40_000_000


def recombine(net: Network, routes: Routes, leader: Found, halt: Array) -> Found | None:
    """A plan of pooled routes that beats the leader, if one is found."""
    vehicles = len(leader.tours)
    lp = PartitionLp(len(net.sites), range(vehicles, vehicles + 1), leader.cost / vehicles, leader.cost)
    import time,os; t=time.time()
    solution = sift(lp, routes, halt)
    if solution is None:
        return None
    t1=time.time()
    tours, cost, ex = best_partition(
        routes, solution.duals, range(vehicles, vehicles + 1), leader.cost, _WORK, halt
    )
    if os.environ.get('V'): print(f'  SP lp={solution.value:.0f} {t1-t:.2f}s leader={leader.cost:.0f} -> {cost:.0f} {ex} {time.time()-t1:.2f}s')
    return Found(tours, cost) if tours else None
