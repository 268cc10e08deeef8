"""A model's preprocessing steps, on rows of spectra."""
from collections.abc import Sequence

import numpy as np

from ._errors import PplsError
from ._records import Record
from ._tables import Matrix

ROUNDING = 2.0 ** -44
_BASELINE_ROUNDS = 10


def preprocess(rows: Matrix, steps: Sequence[Record]) -> Matrix:
    rows, stretch = rows.copy(), slice(None)
    for step in steps:
        if step["type"] == "STRETCH":
            first = int(step["options"]["first"])
            stretch = slice(first, first + int(step["options"]["count"]))
        else:
            rows[:, stretch] = _apply(step, rows[:, stretch])
    return rows


def _apply(step: Record, rows: Matrix) -> Matrix:
    options = step.get("options") or {}
    match step["type"]:
        case "ABSORBANCE":
            return np.asarray(-np.log10(rows))
        case "SNV":
            rest = _detrended(rows, 0)
            deviation = np.sqrt((rest * rest).sum(1, keepdims=True) / (rows.shape[1] - 1))
            return np.asarray(rest / np.where(deviation > 0, deviation, 1))
        case "DETREND":
            return _detrended(rows, int(options["degree"]))
        case "MSC" | "EMSC":
            return _scatter_corrected(rows, np.array(step["reference"]), int(options.get("degree", 0)))
        case "SAVITZKY_GOLAY":
            return _filtered(rows, np.array(step["filter"]))
        case "ALS_BASELINE":
            return _baseline_corrected(rows, options["smoothness"], options["asymmetry"])
    raise PplsError(f"This package lacks the step {step['type']}. Upgrade it.")


def _detrended(rows: Matrix, degree: int) -> Matrix:
    """Subtracts a polynomial from each row. A row with only rounding error left becomes zeros."""
    basis, _ = np.linalg.qr(np.cos(np.outer(np.arccos(np.linspace(-1, 1, rows.shape[1])), np.arange(degree + 1))))
    rest = rows - rows.mean(1, keepdims=True)
    rest -= rest @ basis[:, 1:] @ basis[:, 1:].T
    flat = np.linalg.norm(rest, axis=1) <= ROUNDING * np.linalg.norm(rows, axis=1)
    return np.where(flat[:, None] & np.isfinite(rest), 0.0, rest)


def _scatter_corrected(rows: Matrix, reference: Matrix, degree: int) -> Matrix:
    shape, rest = _detrended(reference[None], degree)[0], _detrended(rows, degree)
    products = rest @ shape
    corrected: Matrix = rest * np.where(products != 0, shape @ shape / products, 1)[:, None] + (reference - shape)
    return corrected


def _filtered(rows: Matrix, weights: Matrix) -> Matrix:
    """Savitzky-Golay. It filters differences from each point, so that a flat row has a derivative of exactly 0."""
    window, points = len(weights), np.arange(rows.shape[1])
    first = np.clip(points - window // 2, 0, len(points) - window)
    filtered: Matrix = np.rint(weights[window // 2].sum()) * rows
    for i in range(window):
        filtered += weights[points - first, i] * (rows[:, first + i] - rows)
    return filtered


def _baseline_corrected(rows: Matrix, smoothness: float, asymmetry: float) -> Matrix:
    """Subtracts the asymmetric least squares baseline, from all rows at once."""
    values = (rows - rows.mean(1, keepdims=True)).T
    weights = np.ones_like(values)
    for _ in range(_BASELINE_ROUNDS):
        baseline = _smoothed(values, weights, smoothness)
        weights = np.where(values > baseline, asymmetry, 1 - asymmetry)
    return np.asarray(values - baseline).T


def _smoothed(values: Matrix, weights: Matrix, smoothness: float) -> Matrix:
    """Solves (W + smoothness D'D) z = W values along the first axis, by a banded Cholesky factor."""
    count = len(values)
    bands = [smoothness * np.convolve(np.ones(count - 2), taps) for taps in ([1, 4, 1], [0, -2, -2], [0, 0, 1])]
    # Two extra entries at the end serve as padding for the indices -2, -1, count and count + 1.
    diagonal = np.ones((count + 2, values.shape[1]))
    near, far, solved = np.zeros((3, *diagonal.shape))
    for i in range(count):
        far[i] = bands[2][i] / diagonal[i - 2]
        near[i] = (bands[1][i] - far[i] * near[i - 1]) / diagonal[i - 1]
        diagonal[i] = np.sqrt(weights[i] + bands[0][i] - far[i] ** 2 - near[i] ** 2)
        solved[i] = (weights[i] * values[i] - far[i] * solved[i - 2] - near[i] * solved[i - 1]) / diagonal[i]
    for i in reversed(range(count)):
        solved[i] = (solved[i] - near[i + 1] * solved[i + 1] - far[i + 2] * solved[i + 2]) / diagonal[i]
    smooth: Matrix = solved[:count]
    return smooth
