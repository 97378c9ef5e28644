"""The memory that labelling works in, and a plain front to its kernel."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.kernels.lanes import LANES
from solver.kernels.network import Array, Network
from solver.kernels.proof.buckets import WORK, Labels, bytes_a_label, empty, new_labels
from solver.kernels.proof.cost_functions import MOST_HINGES
from solver.kernels.proof.dominance import LOAD_STEPS, Slack
from solver.kernels.proof.labelling import label_all
from solver.kernels.proof.labels import COMPLETE, LABEL, Graph
from solver.kernels.proof.sweep import BATCH, Scratch, Sweep
from solver.methods.proof import tuning

NO_SLACK = Slack()
_FRESH = 4096


class Labeller:
    """Holds the latest labels of each direction. `work` counts what all its sweeps have done."""

    def __init__(self, net: Network, halt: Array) -> None:
        self._halt, self.work, sites = halt, 0, len(net.sites)
        # A state has two words for every 64 cuts.
        words = 2 * math.ceil(tuning.MOST_CUTS / 64)
        room = min(tuning.LABEL_MEGABYTES * 2**19 // bytes_a_label(words), 256 * sites**3)
        self.forward = new_labels(net, room, words, forward=True)
        self.backward = new_labels(net, room, words, forward=False)
        self._states = {True: self.forward.states.ravel(), False: self.backward.states.ravel()}
        # Scratch space, for going backward and for going forward.
        self._fresh = np.zeros((2, _FRESH), LABEL)
        self._hinges = np.zeros((2, _FRESH * MOST_HINGES, 2))
        self._links = np.zeros((2, max(room, 1), 2), np.int32)
        day = max(net.sites[0]["latest"] - net.sites[0]["opens"], 1e-9)
        legs = net.time[1:] + net.sites["service"][1:, None] + np.diag([np.inf] * sites)[1:]
        # In a slice no longer than the shortest leg, no label leads to another.
        shortest = np.quantile(legs.min(axis=1), 0.1)
        self._width = float(np.clip(shortest, day / tuning.MOST_SLICES, day / tuning.FEWEST_SLICES))
        self._time_first = (
            1e4 * float(net.fixed_cost + net.cost.max() + net.early_rate) / self._width
        )

    def sweep(
        self,
        graph: Graph,
        midpoint: float,
        most_work: float,
        *,
        forward: bool,
        limit: float = math.inf,
    ) -> Array | None:
        """Label one direction afresh, up to `midpoint`. See `Sweep` for the rest.

        Returns the useful arcs; or None if halted, out of room, or past `most_work`.
        """
        store = self._emptied(graph, midpoint, forward)
        other = self.backward if forward else self.forward
        other.used[WORK] = 0
        sweep = self._plan(graph, store, most_work, forward, NO_SLACK, limit)
        complete = self._label(graph, store, other, sweep)
        self.work += int(store.used[WORK] + other.used[WORK])
        return sweep.useful if complete else None

    def sweep_both(
        self, graph: Graph, midpoint: float, most_work: float, slack: Slack, *, at_once: bool
    ) -> tuple[bool, bool]:
        """Label forward and backward, on two cores if `at_once`. Returns which are complete."""

        def label(forward: bool) -> bool:
            store = self._emptied(graph, midpoint, forward)
            sweep = self._plan(graph, store, most_work, forward, slack, math.inf)
            # With no limit, a sweep asks nothing of the other direction.
            return self._label(graph, store, store, sweep)

        self.backward.used[WORK] = 0
        if at_once:
            with ThreadPoolExecutor(1) as thread:
                backward = thread.submit(label, False)
                forward = label(True)
            complete = backward.result() and forward
        else:
            complete = (forward := label(True)) and label(False)
        # Work is counted as on one core, so that the proof takes the same course.
        self.work += int(self.forward.used[WORK] + forward * self.backward.used[WORK])
        return forward, complete

    def _label(self, graph: Graph, store: Labels, other: Labels, sweep: Sweep) -> bool:
        scratch = self._scratch(graph, sweep)
        return label_all(graph, store, other, sweep, scratch, self._halt) == COMPLETE

    def _plan(
        self,
        graph: Graph,
        store: Labels,
        most_work: float,
        forward: bool,
        slack: Slack,
        limit: float,
    ) -> Sweep:
        net, sites, midpoint = graph.net, graph.net.sites, store.midpoint
        usable = np.isfinite(net.cost.T if forward else net.cost)
        targets, sources = np.nonzero(usable)
        last = min(midpoint, sites[0]["latest"]) + sites["service"].max() if forward else -midpoint
        slices = int(min(max(last - store.first_time, 0) / self._width, tuning.MOST_SLICES)) + 1
        flat = net.early_rate == 0 and not sites["late_rate"].any() and limit == math.inf
        return Sweep(
            forward,
            slack,
            bool(forward or slack.relaxed or flat),
            np.searchsorted(targets, np.arange(len(sites) + 1)),
            np.ascontiguousarray(sources),
            slices,
            self._width,
            self._time_first,
            float(limit),
            np.zeros(usable.shape, np.bool_),
            int(min(most_work, 2**62)),
        )

    def _emptied(self, graph: Graph, midpoint: float, forward: bool) -> Labels:
        store = self.forward if forward else self.backward
        shape = len(store.labels), graph.cuts.weights.shape[1]
        states = self._states[forward][: math.prod(shape)].reshape(shape)
        store = store._replace(midpoint=float(midpoint), states=states)
        empty(store)
        if forward:
            self.forward = store
        else:
            self.backward = store
        return store

    def _scratch(self, graph: Graph, sweep: Sweep) -> Scratch:
        sites, cost = graph.net.sites, graph.net.fixed_cost if sweep.forward else 0.0
        time = sites[0]["opens"] if sweep.forward else -sites[0]["latest"]
        fresh, hinges, links = (
            one[int(sweep.forward)] for one in (self._fresh, self._hinges, self._links)
        )
        fresh[0], links[0] = (cost, cost, time, 0, 0, 0, 0, 0, 0, 0), 0
        return Scratch(
            drawn=LANES * sweep.sources,
            batch=np.zeros(BATCH + LANES, np.int64),
            fresh=fresh,
            states=np.zeros((_FRESH, graph.cuts.weights.shape[1]), np.uint64),
            hinges=hinges,
            keys=np.empty(_FRESH),
            order=np.empty(_FRESH, np.int64),
            thresholds=np.full((len(sites), LOAD_STEPS + 2), np.inf),
            settled=sites["opens"] + sites["service"] if sweep.forward else -sites["latest"],
            put_off=np.zeros((sweep.slices + 1, len(sites)), np.int64),
            links=links,
        )
