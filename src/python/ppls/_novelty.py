"""How unlike a model's training rows a row is, as Java's ApplicabilityDomain measures it."""
import math

import numpy as np

from . import _stages
from ._records import Record
from ._tables import Matrix


class _Space:
    """Some components, and the way from a row's inputs to their columns."""

    def __init__(self, projection: Record, features: _stages.Transform) -> None:
        self._features = features
        self._center, self._scales = np.array(projection["center"]), np.array(projection["scales"])
        self._rotation, self._loadings = (np.reshape(projection[name], (-1, len(self._center)))
                                          for name in ("rotation", "loadings"))
        self._variances = np.array(projection["scoreVariances"])
        self._t2_limit, self._q_limit = (math.inf if projection[name] is None else projection[name]
                                         for name in ("t2Limit", "qLimit"))

    def distances(self, inputs: Matrix) -> tuple[Matrix, Matrix]:
        """T2 and Q, each over its limit."""
        # Principal components leave out the categories, which are the last inputs.
        centred = self._features(inputs)[:, :len(self._center)] - self._center
        scores = centred @ self._rotation.T
        q = np.zeros(len(inputs))
        if len(self._loadings):
            q = (((centred - scores @ self._loadings) / self._scales) ** 2).sum(1)
        return (scores ** 2 / self._variances).sum(1) / self._t2_limit, q / self._q_limit


class Domain:
    """Both methods give NaN where the model has no such measure."""

    def __init__(self, model: Record, stages: list[Record], categories: list[Record]) -> None:
        domain = model.get("domain") or {}
        own = principal = None
        if model["projection"] is not None and _stages.only_regression(stages) is not None:
            own = _Space(model["projection"], _stages.features(stages, categories))
        if domain.get("projection") is not None:
            principal = _Space(domain["projection"], _stages.features(_stages.of_domain(domain), categories))
        self._for_t2, self._for_novelty = own or principal, principal or own
        self._limit: float = domain.get("limit", math.nan)
        self.has_novelty = bool(domain) and self._for_novelty is not None

    def novelty(self, inputs: Matrix) -> Matrix:
        if self._for_novelty is None:
            return np.full(len(inputs), np.nan)
        t2, q = self._for_novelty.distances(inputs)
        return (t2 + q) / self._limit

    def relative_t2(self, inputs: Matrix) -> Matrix:
        return np.full(len(inputs), np.nan) if self._for_t2 is None else self._for_t2.distances(inputs)[0]
