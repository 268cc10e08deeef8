"""Moves spectra from one axis to another by local cubics, as Java's Interpolation and Grid do."""
import math

import numpy as np

from ._errors import PplsError
from ._tables import Matrix

_MOST_GAIN = 2.01
_COARSER = 1.25
_HOLE = 1.6
_SAME = 1e-6
_WINDOW = 11


class _Grid:
    """Two or more positions in rising order, and the holes between them."""

    def __init__(self, points: Matrix) -> None:
        self.points = points
        self.steps = steps = np.diff(points)
        starts = (max(0, min(i - _WINDOW // 2, len(steps) - _WINDOW)) for i in range(len(steps)))
        windows = (np.sort(steps[start:start + _WINDOW]) for start in starts)
        self.usual = np.array([near[-1 - min(3, len(near) // 2)] for near in windows])
        # Steps a little over 1, rounded to whole numbers, come out as 2 again and again.
        rounded = (steps == 2).sum() >= max(3, len(steps) // 32)
        self.holes = (steps > _HOLE * self.usual) & ~(rounded & (steps == 2) & (self.usual == 1))

    def step_index(self, position: float) -> int:
        return max(0, min(int(np.searchsorted(self.points, position, "right")) - 1, len(self.usual) - 1))

    def nearest(self, position: float) -> int:
        step = self.step_index(position)
        return step if position - self.points[step] <= self.points[step + 1] - position else step + 1

    def matches_by_rounding(self, target: "_Grid") -> bool:
        """Rounding shows in offsets that jump back and forth, while those of a shifted axis change slowly."""
        matches = np.array([self.nearest(position) for position in target.points])
        unit = max(_last_digit(self.points[matches]), _last_digit(target.points))
        offsets = (self.points[matches] - target.points) / unit
        return bool((abs(offsets) <= 0.5 + _SAME).all()
                    and np.where(target.holes, np.diff(matches) > 0, np.diff(matches) == 1).all()
                    and (~target.holes & (abs(np.diff(offsets)) >= 0.5 - _SAME)).any())

    def long_step_within(self, target: "_Grid") -> str | None:
        """Describes the first step within the target that is far longer than one beside it."""
        padded = np.pad(self.steps, 1, "edge")
        for i in np.flatnonzero(self.steps > _HOLE * np.minimum(padded[:-2], padded[2:])):
            middle = (self.points[i] + self.points[i + 1]) / 2
            if target.points[0] <= middle <= target.points[-1] and not target.holes[target.step_index(middle)]:
                return f"between {self.points[i]:.8g} and {self.points[i + 1]:.8g}"
        return None

    def around(self, position: float, count: int) -> range:
        """Up to this many points from one side of any hole; none if the position is over half a step from them."""
        step = self.step_index(position)
        left, right = self.points[step:step + 2]
        nearest = self.nearest(position)
        distance = abs(position - self.points[nearest]) / self.usual[step]
        if (self.holes[step] or not left < position < right) and distance > 0.5 + _SAME:
            return range(0)
        if distance <= _SAME or count == 1:
            return range(nearest, nearest + 1)
        first = last = nearest
        while first > 0 and nearest - first < count and not self.holes[first - 1]:
            first -= 1
        while last < len(self.holes) and last - nearest < count and not self.holes[last]:
            last += 1
        start = max(first, min(step + 1 - count // 2, last + 1 - count))
        return range(start, min(start + count, last + 1))


class Interpolation:
    """Both axes rise. Raises a PplsError if the source falls short of the target, or has a hole in it."""

    def __init__(self, source: Matrix, target: Matrix) -> None:
        given, wanted = _Grid(np.unique(source)), _Grid(np.unique(target))
        self._blends: list[dict[int, float]] = []
        self.is_rounded = given.matches_by_rounding(wanted)
        self.long_step = None if self.is_rounded else given.long_step_within(wanted)
        counts = (1,) if self.is_rounded else (4, 2, 1)
        sparse = 0
        for position in target.tolist():
            step = given.step_index(position)
            if not given.around(position, 4):
                left, right = given.points[step:step + 2]
                reason = (f", and there is a hole between {left:.8g} and {right:.8g}. Add what is missing there."
                          if left < position < right else
                          ". Nothing is extrapolated: measure the whole range, or fit on less of it.")
                raise PplsError(f"The axis runs from {describe(source)}, but {describe(target)} is needed{reason}")
            blends = (_weights(given.points, given.around(position, count), position) for count in counts)
            self._blends.append(next(blend for blend in blends if _gain(blend) <= _MOST_GAIN))
            sparse += bool(given.usual[step] > _COARSER * wanted.usual[wanted.step_index(position)])
        self.is_coarser = not self.is_rounded and sparse > len(target) // 10

    def apply(self, columns: list[Matrix]) -> list[Matrix]:
        """Takes a column for each distinct position of the source, and returns one for each of the target."""
        with np.errstate(all="ignore"):
            return [np.sum([weight * columns[k] for k, weight in blend.items()], axis=0) for blend in self._blends]


def describe(axis: Matrix) -> str:
    return f"{axis[0]:.8g} to {axis[-1]:.8g} in steps of {np.median(_Grid(np.unique(axis)).usual):.3g}"


def _last_digit(numbers: Matrix) -> float:
    """The value of the last decimal place that the numbers need: 1 if they are whole."""
    for scale in 1, 10, 100, 1e3, 1e4:
        if (abs(numbers * scale - np.rint(numbers * scale)) <= _SAME).all():
            return 1 / scale
    return 1e-5


def _gain(blend: dict[int, float]) -> float:
    """How much the weights can amplify noise."""
    return sum(abs(weight) for weight in blend.values())


def _weights(points: Matrix, some: range, position: float) -> dict[int, float]:
    """Lagrange's weight of each of some points."""
    return {k: math.prod((position - points[i]) / (points[k] - points[i]) for i in some if i != k) for k in some}
