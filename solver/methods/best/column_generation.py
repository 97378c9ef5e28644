"""When a master LP takes a step or guides a very short walk, in place of an ordinary one."""

import math
from dataclasses import dataclass

from solver.kernels.network import Network
from solver.methods.best import tuning
from solver.methods.best.errand import Errand
from solver.methods.best.fleet_sizes import FleetSizes
from solver.methods.best.master import Master
from solver.model.problem import COST_TOLERANCE


@dataclass
class _Account:
    """A master, the steps that it was given, and the walks that it has guided since the last."""

    master: Master
    steps: int = 0
    walks_since: int = 0

    @property
    def young(self) -> bool:
        return self.steps < tuning.FIRST_STEPS

    @property
    def due(self) -> bool:
        walks = (self.steps - tuning.FIRST_STEPS) // tuning.STEPS_A_WALK
        return not self.master.busy and self.walks_since > walks


class ColumnGeneration:
    """Each promising fleet size has a master, and so in time do those beside the best."""

    def __init__(self, net: Network, sizes: FleetSizes, seed: int) -> None:
        self.net, self.sizes, self.seed = net, sizes, seed
        self._loads = float(net.sites["demand"].sum() / net.capacity)
        self._accounts: dict[int, _Account] = {}
        self._taken = self._left_alone = 0.0

    def instead_of(
        self, errand: Errand, leg: float, walk_length: int, left: float
    ) -> Errand | None:
        """An errand for the most promising master, unless the masters have had their share.

        The errand given is held to a promising size.
        """
        self._open(errand.slots, leg)
        leading = len(self.sizes.leader.routes)
        if leading in self._accounts and not (
            self._accounts[leading].young and self._may_win(leading)
        ):
            self._open(leading - 1, leg)
            self._open(leading + 1, leg)
        size = min(filter(self._may_win, self._accounts), key=self._promise, default=None)
        within_share = self._taken <= tuning.COLUMNS_SHARE * (self._taken + self._left_alone)
        if size and (within_share or self._accounts[size].young):
            held = errand._replace(start=[], slots=size, trials=self.sizes[size])
            if chosen := _step_or_walk(self._accounts[size], held, walk_length, left):
                self._taken += chosen.length
                return chosen
        self._left_alone += errand.length
        return None

    def _open(self, size: int, leg: float) -> None:
        """The beam search is weak on long routes, and where loads bind more than time does."""
        if (
            size not in self._accounts
            and size in self.sizes.allowed
            and len(self.net.sites) - 1 <= tuning.LONGEST_PRICED_ROUTE * size
            and self._loads <= tuning.FULLEST_PRICED_FLEET * size
        ):
            master = Master(self.net, size, self.sizes.leader, leg, self.seed)
            self._accounts[size] = _Account(master)

    def _may_win(self, size: int) -> bool:
        ceiling = self.sizes.leader.cost * (1 - COST_TOLERANCE)
        return self._accounts[size].master.latest.floor < ceiling

    def _promise(self, size: int) -> float:
        """The LP's value counts for less as its steps fail to bring the size's plans down to it."""
        account, best = self._accounts[size], self.sizes[size].best
        cost = best.cost if best and best.feasible else math.inf
        cost = min(cost, self.sizes.leader.cost * (1 + tuning.POOL_MARGIN))
        value = account.master.latest.value
        return value + (cost - value) * account.steps / (account.steps + tuning.STEPS_TO_DOUBT)


def _step_or_walk(account: _Account, held: Errand, walk_length: int, left: float) -> Errand | None:
    master, errand = account.master, held._replace(schedule=tuning.PRICED)
    if account.due and (length := int(tuning.STEP_EFFORT * walk_length)) <= left:
        master.busy, account.steps, account.walks_since = True, account.steps + 1, 0
        return errand._replace(length=length, master=master)
    if not master.latest.guide:
        return None
    account.walks_since += 1
    length = int(tuning.PRICED_WALK_EFFORT * walk_length)
    return errand._replace(length=min(length, left), guide=master.latest.guide)
