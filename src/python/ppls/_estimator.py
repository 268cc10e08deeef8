"""What the scikit-learn estimators share: their parameters, the job, and the columns of X."""
from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from . import _tables
from ._client import Client
from ._errors import PplsError


class JobEstimator(BaseEstimator):
    """Holds no connection between calls, so it can be cloned, pickled and sent to other processes."""

    def __init__(self, servers: str = "127.0.0.1:9092", spec: Mapping[str, Any] | None = None, *,
                 prefix: str = "ppls", config: Mapping[str, Any] | None = None, format: int = 1,
                 timeout: float | None = None) -> None:
        self.servers = servers
        self.spec = spec
        self.prefix = prefix
        self.config = config
        self.format = format
        self.timeout = timeout

    def _run_job(self, X: Any, y: Any, spec: Mapping[str, Any]) -> None:
        if y is None:
            raise PplsError(f"{type(self).__name__} needs y. Call fit(X, y).")
        columns = list(_tables.columns_of(X, None))
        with Client(self.servers, prefix=self.prefix, config=self.config, format=self.format) as client:
            job = client.submit(X, spec, y=y)
            try:
                self.model_ = job.result(self.timeout)
            except (TimeoutError, KeyboardInterrupt) as stop:
                # Nobody else knows the job's id, so its result would never be read.
                client.cancel(job.job_id)
                if isinstance(stop, TimeoutError):
                    raise TimeoutError(f"The fit had no result after {self.timeout} s, and was cancelled. "
                                       "Raise the timeout, or check that a worker runs.") from None
                raise
        self._columns, self._has_names = columns, _tables.has_names(X)
        self.n_features_in_ = len(columns)
        if self._has_names and all(isinstance(name, str) for name in X):
            self.feature_names_in_ = np.array(columns, object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _named(self, X: Any) -> _tables.Columns:
        """Columns match by name if X had names in fit and has them now, and otherwise by position."""
        check_is_fitted(self, "model_")
        if self._has_names and _tables.has_names(X):
            return _tables.columns_of(X, None)
        given = _tables.columns_of(X, None)
        if len(given) != len(self._columns):
            raise PplsError(f"X has {len(given)} columns, but had {len(self._columns)} in fit. Give the same ones.")
        return dict(zip(self._columns, given.values()))
