"""The scikit-learn regressor."""
from typing import Any

import numpy as np
from sklearn.base import MultiOutputMixin, RegressorMixin

from . import _training
from ._estimator import JobEstimator
from ._tables import Matrix


class PplsRegressor(MultiOutputMixin, RegressorMixin, JobEstimator):
    """A regressor whose fit is a job with this spec. `model_` is the fitted Model, and predicting needs no worker.

    The servers, prefix, config and format are those of a Client. The timeout is how many seconds fit waits.
    """

    def fit(self, X: Any, y: Any) -> "PplsRegressor":
        self._run_job(X, y, self.spec or {})
        self._is_flat = np.ndim(y) == 1
        return self

    def predict(self, X: Any) -> Matrix:
        """A column per response, or a flat array if y was one."""
        columns = self._named(X)
        predicted = self.model_.predict(columns)
        return predicted[:, 0] if self._is_flat else predicted

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """R², with the rows of X and y paired as in fit."""
        return float(super().score(X, np.column_stack(list(_training.paired(X, y).values())), sample_weight))
