"""Sends fit jobs to ppls workers, and predicts with their models. docs/python.md is the manual."""
from typing import Any

from ._client import Client, Job, Status
from ._errors import JobFailed, PplsError
from ._model import Model, read_model

__all__ = ["Client", "Job", "JobFailed", "Model", "PplsError", "Status", "read_model"]


def __getattr__(name: str) -> Any:
    """Imports scikit-learn only for those who use an estimator. That is also why __all__ lists none."""
    if name not in ("PplsClassifier", "PplsRegressor"):
        raise AttributeError(f"module 'ppls' has no attribute {name!r}")
    try:
        from ._classifier import PplsClassifier
        from ._regressor import PplsRegressor
    except ModuleNotFoundError as missing:
        raise ImportError(f"ppls.{name} needs scikit-learn. Install it with 'pip install scikit-learn'.") from missing
    return PplsRegressor if name == "PplsRegressor" else PplsClassifier
