"""A fitted model of any kind, and its predictions."""
import functools
import warnings
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _axes, _records, _splines, _tables
from ._errors import JobFailed, PplsError
from ._preprocessing import preprocess
from ._records import Record
from ._tables import Columns, Matrix

_ROWS_AT_ONCE = 2048


class Model:
    """The model in a successful result. `result` is that whole record, as schemas/FitResult.avsc describes it."""

    def __init__(self, result: Record) -> None:
        if result.get("model") is None:
            raise JobFailed(result["jobId"], result["error"]["code"], result["error"]["message"])
        self.result = result
        self._model: Record = result["model"]
        self._categories: list[Record] = self._model.get("categories") or []
        self.predictors: list[str] = self._model["predictors"]
        self.responses: list[str] = self._model["responses"]

    def __repr__(self) -> str:
        kind = f" ({self.rmse_kind})" if self.rmse_kind else ""
        return f"<Model {self.result['jobId']!r}: {len(self.predictors)} predictors, RMSE{kind} {self.rmse}>"

    @property
    def rmse(self) -> dict[str, float]:
        """The held-out error of each response; empty without validation."""
        return dict(zip(self.responses, self.result["selected"]["rmse"]))

    @property
    def rmse_kind(self) -> str | None:
        """Is "optimistic" if the errors also chose the model, "nested" if outer folds gave them, and else None."""
        if self.result.get("validation") is None:
            return None
        if self.result.get("assessment") is not None:
            return "nested"
        return "optimistic" if sum(map(len, self.result["validation"]["score"])) > 1 else None

    @property
    def warnings(self) -> list[str]:
        return [warning["message"] for warning in self.result["warnings"]]

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a model file, which the command line can use too."""
        _records.write_file(Path(path), self.result)

    def predict(self, data: Any, columns: Sequence[str] | None = None) -> Matrix:
        """One row per sample and one column per response; NaN for a row with a missing value that is not imputed.

        Columns match by name, and spectra on another grid are interpolated. An array without names holds the
        predictors in order, and then any categories.
        """
        if self._model.get("stages") is not None:
            raise PplsError("This model is stored as stages, which the Python package cannot evaluate. "
                            "Save it, and use 'ppls predict' or its ONNX export.")
        inputs = self._inputs(data, columns)
        with np.errstate(all="ignore"):
            parts = np.array_split(inputs, len(inputs) // _ROWS_AT_ONCE + 1)
            predicted = np.vstack([np.sum([member(part) for member in self._members], axis=0) for part in parts])
        whole = np.isfinite(inputs).all(1) & np.isfinite(predicted).all(1)
        return np.where(whole[:, None], predicted, np.nan)

    def _inputs(self, data: Any, columns: Sequence[str] | None) -> Matrix:
        """The predictors with missing values imputed, then each category's level from 0, or -1 if it is unseen."""
        names = [*self.predictors, *(category["name"] for category in self._categories)]
        given = _tables.find(self._on_own_grid(_tables.columns_of(data, names if columns is None else columns)), names)
        inputs = np.empty((len(given[0]), len(names)))
        for j, name in enumerate(self.predictors):
            values = _numbers(given[j], name)
            fill = self._model["fillValues"]
            inputs[:, j] = np.where(np.isnan(values), fill[j], values) if fill else values
        for j, category in enumerate(self._categories, len(self.predictors)):
            seen = {name: float(k) for k, name in enumerate(category["levels"]) if category["shares"][k] > 0}
            known = seen if self._model["fillValues"] else {"": np.nan, **seen}
            inputs[:, j] = [known.get(_tables.level(cell), -1) for cell in given[j].tolist()]
            if (inputs[:, j] == -1).any():
                warnings.warn(f"{category['name']!r} has a level that no training row had. "
                              "The training average stands in for it.", stacklevel=3)
        return inputs

    def _on_own_grid(self, columns: Columns) -> Columns:
        """Adds the columns of the model's axes, where the data has its spectra on other ones."""
        matches = _tables.matches(columns, self.predictors)
        missing = {name for name, match in zip(self.predictors, matches) if match is None}
        if not missing:
            return columns
        # A model in format 1 has no record of its axes, so there the names decide.
        axes = self._model.get("axes")
        spectra = self.predictors if axes is None else [
            name for axis in axes for name in self.predictors[axis["first"]:axis["first"] + len(axis["positions"])]]
        moves = _axes.moves(self.predictors, set(spectra), missing, columns)
        moved = dict(columns)
        for move in moves:
            source = [_numbers(columns[name], name) for name in move.source.names]
            moved.update(zip(move.target.names, move.interpolation.apply(source)))
        if warning := _axes.warning(moves):
            warnings.warn(warning, stacklevel=4)
        return moved

    @functools.cached_property
    def _members(self) -> list[Callable[[Matrix], Matrix]]:
        if self._model.get("members") is None:
            return [self._member({**self._model, "predictors": None})]
        return [self._member(member) for member in self._model["members"]]

    def _member(self, member: Record) -> Callable[[Matrix], Matrix]:
        intercepts, coefficients = np.array(member["intercepts"]), np.array(member["coefficients"]).T
        kernel = member["kernel"]
        if kernel is None:
            return lambda inputs: np.asarray(intercepts + self._design(member, inputs) @ coefficients)
        points = np.array(kernel["points"]) if kernel["points"] else _kernel_inputs(
            self._design(member, np.array(self._model["trainingRows"])), kernel)
        return lambda inputs: np.asarray(intercepts + _kernel_matrix(
            _kernel_inputs(self._design(member, inputs), kernel), points, kernel) @ coefficients)

    def _design(self, member: Record, inputs: Matrix) -> Matrix:
        count = len(self.predictors)
        own = inputs[:, :count] if member["predictors"] is None else inputs[:, member["predictors"]]
        rows = preprocess(own, member["preprocessing"])
        blocks = [_splines.expand(rows, member["splines"], member["knots"]) if member["splines"] else rows]
        for levels, category in zip(inputs[:, count:].T, self._categories):
            indicators = levels[:, None] == np.arange(len(category["shares"]))
            blocks.append(np.where(levels[:, None] < 0, category["shares"], indicators))
        return np.hstack(blocks)


def read_model(path: str | PathLike[str]) -> Model:
    """Reads a model file of any format."""
    return Model(_records.read_file(Path(path)))


def _numbers(column: NDArray[Any], name: str) -> Matrix:
    values = _tables.numbers(column)
    if values is None:
        raise PplsError(f"The model needs numbers in {name!r}, not text.")
    return values


def _kernel_inputs(design: Matrix, kernel: Record) -> Matrix:
    """Centres and scales the rows, and solves them with the banded Cholesky factor of the penalty."""
    columns: Matrix = np.ascontiguousarray(((design - kernel["center"]) / kernel["scales"]).T)
    for i, (*earlier, diagonal) in enumerate(kernel["factor"]):
        columns[i] = (columns[i] - np.array(earlier) @ columns[i - len(earlier):i]) / diagonal
    return columns.T


def _kernel_matrix(rows: Matrix, points: Matrix, kernel: Record) -> Matrix:
    inner = rows @ points.T
    if kernel["degree"] is not None:
        return np.asarray((1 + inner) ** kernel["degree"])
    distances = (rows * rows).sum(1)[:, None] + (points * points).sum(1) - 2 * inner
    return np.asarray(np.exp(-kernel["gamma"] * np.maximum(0, distances)))
