"""Compiling a method's kernels, or loading them from the cache, before any clock starts."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from solver.kernels.jit import cache_folder
from solver.kernels.route_pool import routes_from, select
from solver.methods.best.master import compile_master
from solver.methods.best.planning import generates_columns
from solver.methods.best.search import BestSettings, best
from solver.methods.proof.compiling import compile_kernels
from solver.methods.proof.fleet.compiling import compile_fleet_proof
from solver.methods.proof.proving import why_no_bound
from solver.methods.registry import METHODS, find_method
from solver.methods.run import Run
from solver.model.instance import Instance
from solver.model.problem import Problem
from solver.model.site import Site

COLUMNS, PROOF, FLEET, FLEET_PROOF = "columns", "proof", "fleet", "fleet_proof"
# What the paper's problem needs, in the order that a newcomer does. Fleets wait until asked for.
PARTS = ("hih", *(method for method in METHODS if method != "hih"), COLUMNS, PROOF)


def _marker(part: str) -> Path:
    trades = dict.fromkeys(("best", "mip", FLEET), "search") | {COLUMNS: PROOF}
    trade = part if part in (PROOF, FLEET_PROOF) else trades.get(part, "paper")
    return cache_folder(trade) / f"{part}.compiled"


def is_compiled(part: str) -> bool:
    """Whether `warm_up` will only have to load, which takes a second instead of many."""
    return _marker(part).exists()


def parts_needed(method: str, prove: bool, problem: Problem | None = None) -> list[str]:
    """With no problem, for the paper's."""
    search, proof = (
        (FLEET, FLEET_PROOF) if problem and problem.beyond_the_paper else (method, PROOF)
    )
    proves = prove and not (problem and why_no_bound(problem))
    columns = (method == "best" or proves) and (problem is None or generates_columns(problem))
    return [search, *[COLUMNS] * columns, *[proof] * proves]


def still_to_compile(method: str, prove: bool, problem: Problem | None = None) -> list[str]:
    return [part for part in parts_needed(method, prove, problem) if not is_compiled(part)]


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Numba makes millions of objects, and looking through them again and again is slow."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@cache
@_without_garbage_collection()
def warm_up(part: str) -> None:
    """Run a method, or the proof's steps, on a toy, which takes it through all its kernels."""
    sites = [Site(i, i % 3, i // 3, opens=i, closes=50, demand=1) for i in range(5)]
    toy = Problem(Instance("toy", sites[0], tuple(sites[1:]), capacity=3))
    fleet = Problem(replace(toy.instance, departure="cheapest"))
    run = Run(toy, seed=0, iteration_limit=12_000)
    if part == COLUMNS:
        warm_up("best")
        compile_master(run.net)
    elif part == PROOF:
        warm_up("best")
        compile_kernels(run.net)
    elif part == FLEET_PROOF:
        compile_fleet_proof(fleet)
    elif part == FLEET:
        best(Run(fleet, seed=0, iteration_limit=12_000), BestSettings())
        select(routes_from({(1,): 1.0}), np.zeros(1, np.int64))
    else:
        found = find_method(part)
        found.search(run, found.settings())
    _marker(part).touch()
