"""A model's B-splines."""
import numpy as np

from ._preprocessing import ROUNDING
from ._records import Record
from ._tables import Matrix


def expand(rows: Matrix, splines: Record, knots: list[list[float]]) -> Matrix:
    """Replaces each predictor by its B-splines."""
    return np.hstack([_basis(rows[:, j], splines, j, np.array(knots[j])) for j in range(rows.shape[1])]
                     or [rows])


def _basis(x: Matrix, splines: Record, predictor: int, knots: Matrix) -> Matrix:
    size, degree, tails = splines["size"], splines["degree"], splines["extrapolation"]
    lower, upper = (splines["lower"][predictor], splines["upper"][predictor]) if splines["lower"] else (
        knots[degree], knots[size])
    inside = np.clip(x, lower, upper)
    outside = x != inside if lower < upper else np.abs(x - inside) > ROUNDING * np.abs(inside)
    x = np.where(outside, x, inside)
    if splines["lower"] or lower == upper:
        # Even knots are mapped to whole numbers, so that a large offset in x costs no precision.
        margin = 0.01 * (upper - lower) or 0.01
        step = (upper - lower + 2 * margin) / (size - degree)
        x, inside = (x - lower + margin) / step, (inside - lower + margin) / step
        knots = np.arange(-degree, size + 1.0)
    cells = np.searchsorted(knots, x if tails == "DECAY" else inside, "right") - 1
    cells = np.where(outside & (tails == "DECAY"), cells, np.minimum(cells, size - 1))
    at = (x if tails == "DECAY" else inside)[:, None]
    basis, slopes = (cells[:, None] == np.arange(len(knots) - 1)).astype(np.float64), np.zeros((len(x), size))
    for order in range(1, degree + 1):
        shares = basis / (knots[order:] - knots[:-order])
        basis = (at - knots[:-order - 1]) * shares[:, :-1] + (knots[order + 1:] - at) * shares[:, 1:]
        slopes = order * (shares[:, :-1] - shares[:, 1:])
    if tails == "LINEAR":
        basis += (x - inside)[:, None] * slopes
    return np.where(np.isfinite(x)[:, None], basis, np.nan)
