"""The best walks so far that ended far apart, whose routes guide new ones."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.kernels.route_pool import Routes
from solver.methods.best import tuning
from solver.methods.best.walk import Found


class _Member(NamedTuple):
    cost: float
    legs: set[tuple[int, int]]
    routes: Routes


class Population:
    """Once new walks only come back to its members, it forgets them all and starts again."""

    def __init__(self) -> None:
        self._members: list[_Member] = []
        self._walks = self._repeats = 0

    def add(self, found: Found, routes: Routes) -> None:
        """`routes` are those that the walk met. Of plans that are alike, only the best is kept."""
        legs = {leg for route in found.routes for leg in pairwise((0, *route.tour, 0))}
        alike, others = list[_Member](), list[_Member]()
        for one in self._members:
            (alike if len(legs - one.legs) <= tuning.ALIKE * len(legs) else others).append(one)
        self._walks += 1
        if alike and found.cost >= alike[0].cost:
            self._repeats += 1
        else:
            new = _Member(found.cost, legs, routes)
            self._members = sorted([*others, new], key=lambda one: one.cost)[: tuning.POPULATION]
            if self._members[0] is new:
                self._repeats = 0
        if self._repeats >= tuning.MOST_REPEATS:
            self._members, self._walks, self._repeats = [], 0, 0

    def parents(self, random: np.random.Generator) -> list[Routes]:
        """The routes of a few members, or none while they are too few."""
        if len(self._members) < 2 or self._walks < tuning.FOUNDERS:
            return []
        chosen = random.permutation(len(self._members))[: tuning.PARENTS]
        return [self._members[one].routes for one in chosen]
