"""The scikit-learn classifier."""
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin

from . import _tables, _training
from ._errors import PplsError
from ._estimator import JobEstimator
from ._tables import Matrix


class PplsClassifier(ClassifierMixin, JobEstimator):
    """A classifier whose fit is a job with this spec and classify. It takes the parameters of PplsRegressor."""

    def fit(self, X: Any, y: Any) -> "PplsClassifier":
        given = _only_column(X, y) if y is not None else np.empty(0)
        values = np.unique([cell for cell in given.tolist() if not _tables.is_missing(cell)])
        if len({_tables.level(value) for value in values.tolist()}) < len(values):
            raise PplsError("Two classes of y are the same number, or differ only in spacing. Spell them alike.")
        self._run_job(X, y, {**(self.spec or {}), "classify": True})
        # The spec may have dropped all rows of a class.
        self.classes_ = values[[_tables.level(value) in self.model_.classes for value in values.tolist()]]
        return self

    def predict_proba(self, X: Any) -> Matrix:
        """A column for each of classes_."""
        columns = self._named(X)
        order = [self.model_.classes.index(_tables.level(value)) for value in self.classes_.tolist()]
        return self.model_.predict(columns)[:, order]

    def predict(self, X: Any) -> NDArray[Any]:
        probabilities = self.predict_proba(X)
        if gaps := int(np.isnan(probabilities).any(1).sum()):
            raise PplsError(f"{gaps} rows have a value that is missing or unusable, and so no class. "
                            "Fill them in, or fit with missing set to MEAN.")
        return np.asarray(self.classes_[probabilities.argmax(1)])

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The accuracy, with the rows of X and y paired as in fit."""
        return float(super().score(X, _only_column(X, y), sample_weight))


def _only_column(X: Any, y: Any) -> NDArray[Any]:
    columns = list(_training.paired(X, y).values())
    if len(columns) != 1:
        raise PplsError(f"y has {len(columns)} columns. Give one, with each row's class.")
    return columns[0]
