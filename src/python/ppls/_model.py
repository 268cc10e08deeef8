"""A fitted model of any kind, and its predictions."""
import functools
import warnings
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _axes, _records, _stages, _tables
from ._errors import JobFailed, PplsError
from ._intervals import Intervals
from ._novelty import Domain
from ._records import Record
from ._tables import Columns, Matrix

_ROWS_AT_ONCE = 512
_UNSEEN = -1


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
        self.classes: list[str] = (self._model.get("classes") or {"levels": []})["levels"]

    def __reduce__(self) -> tuple[type["Model"], tuple[Record]]:
        """All else is derived from the result, and includes functions that cannot be pickled."""
        return type(self), (self.result,)

    def __repr__(self) -> str:
        kind = f" ({self.rmse_kind})" if self.rmse_kind else ""
        figures = self.result.get("classes")
        errors = f"accuracy{kind} {figures['accuracy']:.3f}" if figures else f"RMSE{kind} {self.rmse}"
        return f"<Model {self.result['jobId']!r}: {len(self.predictors)} predictors, {errors}>"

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
        predicted = _in_parts(self._predict, self._inputs(data, columns))
        self._warn_if_negative(predicted)
        return predicted

    def classify(self, data: Any, columns: Sequence[str] | None = None) -> Any:
        """A DataFrame of each row's likeliest class, and of the probabilities that predict gives."""
        if not self.classes:
            raise PplsError("This model predicts numbers. For classes, fit one with classify in its spec.")
        probabilities = _in_parts(self._predict, self._inputs(data, columns))
        likeliest = [self.classes[row.argmax()] if np.isfinite(row).all() else np.nan for row in probabilities]
        table = {self._model["classes"]["name"]: likeliest, **dict(zip(self.responses, probabilities.T))}
        return _pandas().DataFrame(table, _tables.index_of(data))

    def intervals(self, data: Any, level: float = 0.9, columns: Sequence[str] | None = None) -> Any:
        """A DataFrame of the predictions, with NAME_lower and NAME_upper, which hold the true value at this level."""
        if self.classes:
            raise PplsError("This model tells classes apart, so it has no intervals. Use its probabilities.")
        intervals = Intervals(self.result, self._domain, level)
        inputs = self._inputs(data, columns)
        predicted = _in_parts(self._predict, inputs)
        self._warn_if_negative(predicted)
        widths = intervals.half_widths(_in_parts(intervals.distance, inputs), predicted)
        widths += self._span_of_known_levels(inputs, predicted)
        table = dict(zip(self.responses, predicted.T))
        for name, values, width in zip(self.responses, predicted.T, widths.T):
            table[self._distinct(f"{name}_lower")] = values - width
            table[self._distinct(f"{name}_upper")] = values + width
        return _pandas().DataFrame(table, _tables.index_of(data))

    def novelty(self, data: Any, columns: Sequence[str] | None = None) -> Any:
        """A DataFrame of how unlike the training rows each row is, and whether that is above the 95% limit of 1."""
        inputs = self._inputs(data, columns)
        if not self._domain.has_novelty:
            warnings.warn("This model has no measure of novelty. Fit it again with format=2 or later.", stacklevel=2)
        novelty = _in_parts(self._domain.novelty, inputs)
        if self.classes:
            scores = _in_parts(_stages.predictor(self._stage_list, self._categories), inputs)
            off_class = ((scores - np.eye(len(self.classes))[scores.argmax(1)]) ** 2).sum(1)
            novelty = np.maximum(novelty, off_class / _stages.of(self._model)[0]["scoreLimit"])
        # No training row comes close to an unseen level, whatever the row's values.
        unseen = (inputs[:, len(self.predictors):] == _UNSEEN).any(1)
        outside = _pandas().arrays.BooleanArray(unseen | (novelty > 1), ~unseen & np.isnan(novelty))
        return _pandas().DataFrame({"novelty": novelty, "outside_model": outside}, _tables.index_of(data))

    def coefficients(self) -> Any:
        """A DataFrame with a column per response, and a row for "(intercept)" and for each predictor and level."""
        stages = self._stage_list
        linear = _stages.only_regression(stages)
        if linear is None:
            raise PplsError("This model has no coefficients: its members differ in form. Fit it with linearOnly and "
                            "one preprocessing, or without auto.")
        if any(stage["name"] in ("kernel", "laplacian") for stage in stages):
            raise PplsError("This model has no coefficients: a kernel weighs training rows, not predictors. "
                            "Fit a linear basis.")
        if _stages.has_preprocessing(stages):
            warnings.warn("The coefficients apply after the model's preprocessing. "
                          "On raw values they give wrong predictions.", stacklevel=2)
        if self.classes:
            warnings.warn("The coefficients predict each class's indicator, not its probability.", stacklevel=2)
        splines = next((int(stage["size"]) for stage in stages if "size" in stage), 0)
        terms = [f"{name}[{k + 1}]" for name in self.predictors for k in range(splines)] or self.predictors
        levels = [f"{category['name']}={level}" for category in self._categories for level in category["levels"]]
        index = _pandas().Index(["(intercept)", *terms, *levels], name=self._distinct("predictor"))
        return _pandas().DataFrame(np.column_stack([linear["intercepts"], linear["coefficients"]]).T, index,
                                   self.responses)

    def _distinct(self, name: str) -> str:
        """A response keeps its name, and any other column gives way to it."""
        while name in self.responses:
            name += "_"
        return name

    def _span_of_known_levels(self, inputs: Matrix, predicted: Matrix) -> Matrix:
        """For a row with an unseen level, the most that its prediction would move with any known one."""
        span = np.zeros_like(predicted)
        for j, category in enumerate(self._categories, len(self.predictors)):
            unseen = inputs[:, j] == _UNSEEN
            if unseen.any():
                known, moves = inputs[unseen], []
                for level in _seen_levels(category).values():
                    known[:, j] = level
                    moves.append(np.abs(_in_parts(self._predict, known) - predicted[unseen]))
                span[unseen] += np.max(moves, axis=0)
        return span

    def _warn_if_negative(self, predicted: Matrix) -> None:
        for name, least, values in zip(self.responses, self._response_minimums(), predicted.T):
            if least >= 0 and (count := int((values < 0).sum())):
                warnings.warn(f"{name!r} was never negative in the training rows, but is predicted so in {count} of "
                              f"{len(values)} rows. Read that as near zero, or as outside the model.", stacklevel=3)

    def _response_minimums(self) -> list[float]:
        """Formats 1 and 2 have no field for them, but their diagnostics hold all rows of a small table."""
        if self._model.get("responseMinimums") is not None:
            return list(self._model["responseMinimums"])
        rows, provenance = self.result.get("diagnostics"), self.result.get("provenance")
        has_all = rows and provenance and len(rows["rows"]) == provenance["rows"]
        return [min(values) for values in rows["observed"]] if rows and has_all else []

    def _inputs(self, data: Any, columns: Sequence[str] | None) -> Matrix:
        """The predictors with missing values imputed, then each category's level from 0, or -1 if it is unseen."""
        names = [*self.predictors, *(category["name"] for category in self._categories)]
        given = _tables.find(self._on_own_grid(_tables.columns_of(data, names if columns is None else columns)), names)
        fill = self._stage_list[0].get("fillValues") if self._stage_list else None
        inputs = np.empty((len(given[0]), len(names)))
        for j, name in enumerate(self.predictors):
            values = _numbers(given[j], name)
            inputs[:, j] = np.where(np.isnan(values), fill[j], values) if fill else values
        for j, category in enumerate(self._categories, len(self.predictors)):
            seen = _seen_levels(category)
            known = seen if fill else {"": np.nan, **seen}
            inputs[:, j] = [known.get(_tables.level(cell), _UNSEEN) for cell in given[j].tolist()]
            if (inputs[:, j] == _UNSEEN).any():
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
    def _stage_list(self) -> list[Record]:
        """For a model of classes, these are the stages of the regression on their indicators."""
        return [stage for stage in _stages.of(self._model) if stage["name"] != "softmax"]

    @functools.cached_property
    def _predict(self) -> _stages.Transform:
        return _stages.predictor(_stages.of(self._model), self._categories)

    @functools.cached_property
    def _domain(self) -> Domain:
        return Domain(self._model, self._stage_list, self._categories)


def read_model(path: str | PathLike[str]) -> Model:
    """Reads a model file of any format."""
    return Model(_records.read_file(Path(path)))


def _in_parts(compute: Callable[[Matrix], Matrix], inputs: Matrix) -> Matrix:
    """Computes some rows at a time. A row gets NaN throughout if any of its inputs or outputs is not finite."""
    with np.errstate(all="ignore"):
        values: Matrix = np.concatenate([*map(compute, np.array_split(inputs, len(inputs) // _ROWS_AT_ONCE + 1))])
    values[~np.isfinite(np.column_stack([inputs, values])).all(1)] = np.nan
    return values


def _seen_levels(category: Record) -> dict[str, float]:
    return {name: float(k) for k, name in enumerate(category["levels"]) if category["shares"][k] > 0}


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise PplsError("This gives a DataFrame, which needs pandas. Install it with 'pip install pandas'.") from None
    return pandas


def _numbers(column: NDArray[Any], name: str) -> Matrix:
    values = _tables.numbers(column)
    if values is None:
        raise PplsError(f"The model needs numbers in {name!r}, not text.")
    return values
