"""The time and distance of a leg. Row is from, column is to, and index 0 is the depot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.model.errors import LARGEST_NUMBER, InputError

Floats = NDArray[np.float64]


def read_only(values: ArrayLike) -> Floats:
    array = np.array(values, dtype=np.float64, order="C")
    array.flags.writeable = False
    return array


@dataclass(frozen=True)
class Planar:
    """Straight lines, one unit of distance a minute, truncated to a tenth if `truncate`."""

    truncate: bool = False

    @classmethod
    def usual_for(cls, points: Floats) -> Self:
        """Whole coordinates are truncated, as in the literature on Solomon's instances."""
        return cls(truncate=bool(np.all(points == np.floor(points))))

    def legs(self, points: Floats) -> tuple[Floats, Floats]:
        x, y = points.T
        squared = np.subtract.outer(x, x) ** 2 + np.subtract.outer(y, y) ** 2
        # Scaling before the root keeps a length that is a whole tenth exact.
        length = np.floor(np.sqrt(100 * squared)) / 10 if self.truncate else np.sqrt(squared)
        length.flags.writeable = False
        return length, length

    def among(self, indices: Sequence[int]) -> Self:
        return self


class Matrices:
    """Given travel times in minutes and, if they differ, distances. Neither need be symmetric."""

    def __init__(self, time: ArrayLike, distance: ArrayLike | None = None) -> None:
        self.time = _checked_matrix("travel time", time)
        self.distance = self.time if distance is None else _checked_matrix("distance", distance)
        if self.distance.shape != self.time.shape:
            raise InputError("The travel time and distance matrices differ in size.")

    def legs(self, points: Floats) -> tuple[Floats, Floats]:
        return self.time, self.distance

    def among(self, indices: Sequence[int]) -> Self:
        kept = np.ix_(indices, indices)
        return type(self)(self.time[kept], self.distance[kept])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Matrices)
            and np.array_equal(self.time, other.time)
            and np.array_equal(self.distance, other.distance)
        )

    def __hash__(self) -> int:
        return hash(self.time[0].tobytes())


def _checked_matrix(what: str, values: ArrayLike) -> Floats:
    try:
        matrix = read_only(values)
    except (TypeError, ValueError):
        raise InputError(f"The {what} matrix must be a square table of numbers.") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"The {what} matrix must be square, but its shape is {matrix.shape}.")
    if len(wrong := np.argwhere(~((matrix >= 0) & (matrix <= LARGEST_NUMBER)))):
        row, column = wrong[0]
        raise InputError(
            f"The {what} from site {row} to site {column} must be finite and not negative, "
            f"but is {matrix[row, column]}."
        )
    return matrix


Travel = Planar | Matrices
