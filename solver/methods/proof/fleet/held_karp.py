"""Completion bounds for a small problem, by the set of customers that a route has served."""

import numpy as np

from solver.kernels.fleet_proof.subproblem import Subproblem
from solver.kernels.network import Array
from solver.methods.proof.fleet.vehicle_type import TypeNetwork, before_leaving

_ROUNDING = 1e-9


def members_of_sets(customers: int) -> Array:
    """A line for each set, with a 1 for each member. Customer i is bit i - 1 of a set."""
    return (np.arange(1 << customers)[:, None] >> np.arange(customers)) & 1


def with_held_karp(own: TypeNetwork, sub: Subproblem) -> tuple[Subproblem, float]:
    """By set served and last customer, with no windows, and every leg at its fastest.

    The only limit is that all trips together must have room for the set.
    The recursion is Held and Karp's (Journal of SIAM 10(1), 1962).
    """
    size, least = len(sub.customers), own.least_leg_costs(sub)
    legs = np.minimum(least[:size, :size], own.least_reload_costs(sub))
    legs, members = np.where(sub.follows, legs, np.inf), members_of_sets(size - 1)
    bounds, sizes = np.tile(least[:size, own.end], (len(members), 1)), members.sum(axis=1)
    bounds[(members @ own.loads[:, 1:].T > own.vehicle["trips"] + _ROUNDING).any(axis=1)] = np.inf
    for served in range(size - 2, 0, -1):
        for customer in range(1, size):
            sets = np.flatnonzero((sizes == served) & (members[:, customer - 1] == 0))
            onward = bounds[sets | 1 << (customer - 1), customer]
            bounds[sets] = np.minimum(bounds[sets], legs[:, customer] + onward[:, None])
    first = least[own.depot, 1:size] + bounds[1 << np.arange(size - 1), np.arange(1, size)]
    least_route = before_leaving(sub) + first[sub.follows[0, 1:]].min(initial=np.inf)
    return sub._replace(completion=bounds), float(least_route)
