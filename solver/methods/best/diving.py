"""Diving: making an LP drive some doubtful legs in full, by barring their rivals."""

import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes
from solver.methods.best import tuning
from solver.methods.route_arcs import flows_between_customers


def rivals_of_doubtful_legs(used: Routes, sites: int, random: np.random.Generator) -> Array:
    """A matrix of the other legs from the starts, and to the ends, of a few drawn by their flow.

    `used.costs` are the routes' shares in the LP. The depot's legs are never drawn.
    """
    flow, rivals = flows_between_customers(used, sites), np.zeros((sites, sites), np.bool_)
    doubtful = np.minimum(flow, 1 - flow) > tuning.LEAST_DOUBT
    appeal = flow * random.random(flow.shape) * doubtful
    for _ in range(tuning.LEGS_A_STEP):
        if appeal.any():
            start, end = divmod(int(appeal.argmax()), sites)
            rivals[start] = rivals[:, end] = True
            rivals[start, end] = False
            appeal[start] = appeal[:, end] = appeal[end, start] = 0
    return rivals
