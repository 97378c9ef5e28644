"""Pricing two types at once. The kernels release the interpreter's lock."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

Found = TypeVar("Found")


def each_priced(
    price: Callable[[int], Found], kinds: Sequence[int], helper: Executor | None
) -> dict[int, Found]:
    """This thread and the helper each take the next type that is left."""
    left, found = iter(kinds), {}

    def work() -> None:
        for kind in left:
            found[kind] = price(kind)

    helping = helper.submit(work) if helper and len(kinds) > 1 else None
    work()
    if helping:
        helping.result()
    return found
