"""Compiling a method's kernels, or loading them from the cache, before any clock starts."""

from functools import cache
from itertools import count
from pathlib import Path

from solver.kernels.jit import cache_folder
from solver.methods.registry import find_method
from solver.methods.run import Run
from solver.model.instance import Instance, Site
from solver.model.problem import Problem

_ENOUGH_CHECKS = 200


def _marker(method: str) -> Path:
    return cache_folder() / f"{method}.compiled"


def is_compiled(method: str) -> bool:
    """Whether `warm_up` will only have to load, which takes a second instead of many."""
    return _marker(method).exists()


@cache
def warm_up(method: str) -> None:
    """Run the method briefly on a toy, which takes it through all its kernels."""
    found, checks = find_method(method), count()
    sites = [Site(i, i % 3, i // 3, opens=i, closes=50, demand=1) for i in range(5)]
    toy = Problem(Instance("toy", sites[0], tuple(sites[1:]), capacity=3))
    found.search(Run(toy, seed=0, stop=lambda: next(checks) > _ENOUGH_CHECKS), found.settings())
    _marker(method).touch()
