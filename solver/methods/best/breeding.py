"""Which walks start from an LP's solution: that of a few earlier walks' routes, or the proof's."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from solver.kernels.route_pool import joined, select
from solver.kernels.search.solution import AnyNetwork
from solver.methods.best import tuning
from solver.methods.best.errand import Errand
from solver.methods.best.guidance import Guide
from solver.methods.best.population import Population
from solver.methods.best.recombination import sound_routes
from solver.methods.best.walk import Walked


class Breeder:
    """Each fleet size has a population."""

    def __init__(self, net: AnyNetwork, random: np.random.Generator) -> None:
        self.net, self.random = net, random
        self._populations: dict[int, Population] = defaultdict(Population)
        self._hints: dict[int, Guide] = {}

    def heed(self, guides: Iterable[Guide]) -> None:
        self._hints |= {round(sum(one.values())): one for one in guides}

    def enrol(self, errand: Errand, walked: Walked) -> None:
        """A walk from the best plan is left out, or every population would end up around it."""
        found, met = walked.found[-1], len(walked.routes.costs)
        if found.feasible and errand.trials and not errand.start:
            latest = select(walked.routes, np.arange(met)[-tuning.PARENT_ROUTES :])
            routes = joined(sound_routes(self.net, found.routes), latest)
            self._populations[len(found.routes)].add(found, routes)

    def hinted(self, errand: Errand, vehicles: int) -> Errand | None:
        if vehicles in self._hints and self.random.random() < tuning.PROOF_GUIDED_SHARE:
            return errand._replace(start=[], schedule=tuning.GUIDED, guide=self._hints[vehicles])
        return None

    def bred(self, errand: Errand) -> Errand:
        """Mostly a child of the population or, until it has enough members, a walk from nothing."""
        if self.random.random() >= tuning.BRED_SHARE:
            return errand
        parents = self._populations[errand.slots].parents(self.random)
        schedule = tuning.GUIDED if parents else tuning.FOUNDING
        return errand._replace(start=[], schedule=schedule, parents=parents, bred=True)
