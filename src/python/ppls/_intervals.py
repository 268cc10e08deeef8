"""Prediction intervals from a model's held-out errors, as Java's Conformal gives them."""
import math
import warnings

import numpy as np

from ._errors import PplsError
from ._novelty import Domain
from ._records import Record
from ._tables import Matrix


class Intervals:
    """A model's intervals at one level. Raises a PplsError if it cannot give that level."""

    def __init__(self, result: Record, domain: Domain, level: float) -> None:
        if not 0 < level < 1:
            raise PplsError(f"The level of the interval is {level!r}. Use a share between 0 and 1, such as 0.9.")
        stored = result["model"].get("intervals")
        if stored is None:
            scores, by_t2 = _scores_of_format_1(result)
            stored = {"scores": scores}
            self.distance = domain.relative_t2 if by_t2 else lambda inputs: np.zeros(len(inputs))
        else:
            self.distance = domain.novelty
        rows = len(stored["scores"][0])
        rank = max(1, math.ceil((rows + 1) * level - 1e-9))
        if rank > rows:
            raise PplsError(f"The model has {rows} held-out rows, enough for a level of {_highest(rows, 1e4)} at most. "
                            "Ask for that, or fit it to more rows.")
        fewest = min(stored.get("independentRows") or [rows])
        if (fewest + 1) * level > fewest + 1e-9:
            warnings.warn(f"There are too few groups for intervals at the level {level}: the rows of a group err "
                          f"together, so the {rows} held-out rows are worth only {fewest:.3g}. Ask for "
                          f"{_highest(fewest, 1e3)} at most, or fit the model to more groups.", stacklevel=3)
        by_level = stored.get("byLevel") or [{"predictions": []}] * len(stored["scores"])
        # Each response has its half-widths at some predicted values, and they are linear in between.
        self._widths = [(own["predictions"], own["scores"][rank - 1] * np.array(own["spreads"]))
                        if own["predictions"] else ([0.0], np.array([plain[rank - 1]]))
                        for plain, own in zip(stored["scores"], by_level)]

    def half_widths(self, distances: Matrix, predicted: Matrix) -> Matrix:
        """Takes what `distance` gives for each row's inputs."""
        widths = np.column_stack([np.interp(values, *knots) for values, knots in zip(predicted.T, self._widths)])
        return np.asarray(widths * _spread(distances)[:, None])


def _scores_of_format_1(result: Record) -> tuple[Matrix, bool]:
    """Format 1 stores no intervals, but its held-out errors give them. Also returns whether they widen with T2."""
    model, rows = result["model"], result.get("diagnostics")
    if not (rows and rows["heldOut"] and rows["rows"]) or model.get("correction") is not None:
        raise PplsError("Intervals come from held-out rows, and the model has none. "
                        "Fit it again with folds, or with outer folds for auto.")
    sizes = np.abs(np.array(rows["heldOut"]) - rows["observed"])
    limit = (model["projection"] or {}).get("t2Limit")
    by_t2 = limit is not None and model["kernel"] is None and len(rows["t2"]) == len(rows["rows"])
    return np.sort(sizes / _spread(np.array(rows["t2"]) / limit) if by_t2 else sizes), by_t2


def _spread(distance: Matrix) -> Matrix:
    return np.where(np.isnan(distance), 1, np.sqrt(1 + distance))


def _highest(rows: float, precision: float) -> float:
    return math.floor(precision * rows / (rows + 1)) / precision
