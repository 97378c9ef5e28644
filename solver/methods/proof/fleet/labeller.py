"""Running the labelling kernel, and reading routes out of its labels."""

import threading
from typing import NamedTuple

import numpy as np

from solver.kernels.fleet_proof.labelling import label_routes
from solver.kernels.fleet_proof.subproblem import LABEL, Labels, Subproblem
from solver.kernels.lanes import aligned
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import Routes


def aligned_zeros(*shape: int) -> Array:
    """In single precision."""
    return aligned(shape, np.dtype(np.float32))


class Labelled(NamedTuple):
    """`records` are good until the labeller next runs. `effort` also counts comparisons."""

    status: int
    effort: int
    records: Array

    def paths(self, ends: Array) -> Array:
        """Of the routes that end at these labels, as columns have them."""
        steps, records = [np.zeros(len(ends), np.int16)] * 2, self.records
        while ends.any():
            steps.append(np.where(records["at_depot"][ends], 0, records["last"][ends]) * (ends > 0))
            ends = records["parent"][ends] * (ends > 0)
        paths = np.transpose(steps[::-1])
        first = (paths > 0).argmax(axis=1)[:, None] - 1
        return np.take_along_axis(paths, (first + np.arange(len(steps))) % len(steps), axis=1)

    def best_routes(self, below: float) -> Routes:
        """With different customers."""
        totals = self.records["total"]
        ends = np.flatnonzero(totals < below)
        ends = ends[np.argsort(totals[ends], kind="stable")[: 4 * tuning.COLUMNS_FROM_LABELS]]
        paths = self.paths(ends)
        first = np.unique(np.sort(paths, axis=1), axis=0, return_index=True)[1]
        kept = np.sort(first)[: tuning.COLUMNS_FROM_LABELS]
        return Routes(paths[kept], totals[ends[kept]], self.records["duty"][ends[kept]])


class Labeller:
    """The memory that all types price in, by turns. Each thread has its own `cells` for buckets.

    Costs within `tolerance` of each other count as equal.
    """

    def __init__(self, halt: Array, tolerance: float) -> None:
        self.halt, self.tolerance, room = halt, tolerance, tuning.MOST_LABELS
        self._records = np.zeros(room, LABEL)
        self._heap, self._keys = np.zeros(room, np.int32), np.zeros(room)
        self._by_thread = threading.local()

    def cells(self) -> Array:
        if not hasattr(self._by_thread, "cells"):
            self._by_thread.cells = aligned_zeros(tuning.MOST_CELLS)
        return self._by_thread.cells

    def run(self, sub: Subproblem, room: int | None = None) -> Labelled:
        """It ends as FULL at an effort of `room`, if there is one, or when its memory is."""
        sub.rules["tolerance"] = self.tolerance
        sub.rules["most_comparisons"] = room * tuning.COMPARISONS_A_LABEL if room else 2**62
        lists = 2 * len(sub.customers) * max(1, len(sub.completion))
        records, sizes = self._records[:room], np.array([1, 0, 0], np.int64)
        records[:1] = np.zeros(1, LABEL)
        labels = Labels(records, np.zeros(lists, np.int32), self._heap, self._keys, sizes)
        status = label_routes(sub, labels, np.zeros(3 * len(sub.periods) + 1, LABEL), self.halt)
        records["total"][0] = np.inf
        effort = max(sizes[0], sizes[2] // tuning.COMPARISONS_A_LABEL)
        return Labelled(status, int(effort), records[: sizes[0]])
