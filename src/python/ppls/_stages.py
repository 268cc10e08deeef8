"""A model as a list of stages, as docs/messages.md describes them, and what each stage computes."""
import functools
from collections.abc import Callable, Iterator

import numpy as np

from . import _splines
from ._errors import PplsError
from ._preprocessing import preprocess
from ._records import Record
from ._tables import Matrix

Transform = Callable[[Matrix], Matrix]

_KERNEL = {"gamma", "center", "scales", "factor", "points"}
_STEPS: dict[str, set[str]] = {
    "ABSORBANCE": set(), "SNV": set(), "DETREND": {"degree"}, "MSC": {"reference"},
    "EMSC": {"reference", "degree"}, "SAVITZKY_GOLAY": {"filter"}, "ALS_BASELINE": {"smoothness", "asymmetry"},
}
_ARRAYS = {
    "fill": {"fillValues"},
    "select": {"columns"},
    "rank": {"values", "ranks"},
    "expand": {"size", "degree", "knots", "extrapolation", "lower", "upper"},
    "kernel": _KERNEL | {"degree"},
    "laplacian": _KERNEL,
    "linear": {"intercepts", "coefficients"},
    "softmax": {"intercepts", "coefficients", "scoreLimit"},
    "sum": {"members", "trainingRows"},
    **{name: {"first", "count", *arrays} for name, arrays in _STEPS.items()},
}
_NUMBERS = {"first", "count", "size", "degree", "gamma", "smoothness", "asymmetry", "scoreLimit"}
_VECTORS = {"fillValues", "columns", "reference", "lower", "upper", "center", "scales", "intercepts"}


def of(model: Record) -> list[Record]:
    """Each stage has its name and its arrays, whether the model is stored as stages or in the older fields."""
    if model.get("stages") is not None:
        return [_unpacked(stage) for stage in model["stages"]]
    stages = [{"name": "fill", "fillValues": model["fillValues"]}] if model["fillValues"] else []
    if model.get("members") is None:
        return [*stages, *_of_member({**model, "predictors": None}, model)]
    return [*stages, {"name": "sum", "members": model["members"], "trainingRows": model["trainingRows"]},
            *(stage for member in model["members"] for stage in _of_member(member, model))]


def predictor(stages: list[Record], categories: list[Record]) -> Transform:
    """The function from rows of predictors and levels to their predictions."""
    rest = iter(stages)
    predict = _next_model(rest, categories, None)
    if next(rest, None) is not None:
        raise _damaged()
    return predict


def of_domain(domain: Record) -> list[Record]:
    """The stages that lead to the principal components in which a model measures novelty."""
    stored = domain.get("stages")
    steps = [{"name": "preprocessing", "steps": domain["preprocessing"]}] if stored is None else map(_unpacked, stored)
    return [*steps, {"name": "linear"}]


def only_regression(stages: list[Record]) -> Record | None:
    """The coefficients, if the model is one regression on all of its inputs."""
    linear = [stage for stage in stages if stage["name"] == "linear"]
    return linear[0] if len(linear) == 1 and all(stage["name"] != "select" for stage in stages) else None


def features(stages: list[Record], categories: list[Record]) -> Transform:
    """The function from rows to the columns that the only regression's coefficients weigh."""
    return predictor([{"name": "features"} if stage["name"] == "linear" else stage for stage in stages], categories)


def has_preprocessing(stages: list[Record]) -> bool:
    return any(stage["name"] in _STEPS or stage.get("steps") for stage in stages)


def _unpacked(stage: Record) -> Record:
    name, arrays = stage["name"], {**stage["numbers"], **stage["texts"]}
    if name not in _ARRAYS:
        raise PplsError(f"The model has a stage {name!r} that this package cannot compute. Upgrade it.")
    if unknown := sorted(arrays.keys() - _ARRAYS[name]):
        raise PplsError(f"The model's stage {name!r} has {unknown[0]!r}, which this package does not know. Upgrade it.")
    if "extrapolation" in arrays:
        arrays["extrapolation"] = tails = arrays["extrapolation"][0]
        if tails not in ("CLAMP", "LINEAR", "DECAY"):
            raise PplsError(f"The model's splines have {tails!r}, which this package does not know. Upgrade it.")
    return {"name": name, **{key: value[0][0] if key in _NUMBERS else value[0] if key in _VECTORS else value
                             for key, value in arrays.items()}}


def _of_member(member: Record, model: Record) -> Iterator[Record]:
    count = len(model["predictors"])
    if member["predictors"] is not None:
        levels = range(count, count + len(model.get("categories") or []))
        yield {"name": "select", "columns": [*member["predictors"], *levels]}
    yield {"name": "preprocessing", "steps": member["preprocessing"]}
    yield {"name": "expand", "knots": member["knots"], **(member["splines"] or {})}
    if member["kernel"] is not None:
        yield {"name": "kernel", **member["kernel"]}
    yield {"name": "linear", "intercepts": member["intercepts"], "coefficients": member["coefficients"]}


def _next_model(stages: Iterator[Record], categories: list[Record], shared: Matrix | None) -> Transform:
    """Reads up to the stage that ends a model. The shared rows are those of the sum above, if it has any."""
    steps: list[Transform] = []

    def through(rows: Matrix) -> Matrix:
        for step in steps:
            rows = step(rows)
        return rows

    for stage in stages:
        if stage["name"] == "features":
            return through
        if stage["name"] == "linear":
            intercepts, coefficients = np.array(stage["intercepts"]), np.array(stage["coefficients"]).T
            return lambda rows: np.asarray(intercepts + through(rows) @ coefficients)
        if stage["name"] == "softmax":
            scores = _next_model(stages, categories, shared)
            return lambda rows: _probabilities(stage, scores(through(rows)))
        if stage["name"] == "sum":
            own = np.array(stage["trainingRows"]) if stage.get("trainingRows") else None
            members = [_next_model(stages, categories, own) for _ in stage["members"]]
            steps.append(lambda rows: np.asarray(np.sum([member(rows) for member in members], axis=0)))
            return through
        if stage["name"] in ("kernel", "laplacian"):
            points = np.array(stage["points"]) if shared is None else _whitened(through(shared), stage)
            steps.append(functools.partial(_similarities, stage, points))
        else:
            steps.append(functools.partial(_transformed, stage, categories))
    raise _damaged()


def _probabilities(softmax: Record, scores: Matrix) -> Matrix:
    logits = softmax["intercepts"] + scores @ np.array(softmax["coefficients"]).T
    odds = np.exp(logits - logits.max(1, keepdims=True))
    return np.asarray(odds / odds.sum(1, keepdims=True))


def _transformed(stage: Record, categories: list[Record], rows: Matrix) -> Matrix:
    """Until they are expanded, the categories are the last columns."""
    predictors, levels = np.hsplit(rows, [rows.shape[1] - len(categories)])
    match stage["name"]:
        case "select":
            return rows[:, np.array(stage["columns"], dtype=np.int64)]
        case "expand":
            return np.hstack([_expanded(predictors, stage), *map(_indicators, levels.T, categories)])
        case "fill":
            predictors = np.where(np.isnan(predictors), stage["fillValues"], predictors)
        case "rank":
            ranks = np.column_stack([*map(np.interp, predictors.T, stage["values"], stage["ranks"])])
            predictors = np.where(np.isnan(predictors), np.nan, ranks)
        case "preprocessing":
            predictors = preprocess(predictors, stage["steps"])
        case step:
            predictors = preprocess(predictors, [{"type": "STRETCH", "options": stage},
                                                 {**stage, "type": step, "options": stage}])
    return np.hstack([predictors, levels])


def _expanded(predictors: Matrix, stage: Record) -> Matrix:
    if "size" not in stage:
        return predictors
    splines = {"lower": [], **stage, "size": int(stage["size"]), "degree": int(stage["degree"])}
    return _splines.expand(predictors, splines, stage["knots"])


def _indicators(levels: Matrix, category: Record) -> Matrix:
    return np.where(levels[:, None] < 0, category["shares"], levels[:, None] == np.arange(len(category["shares"])))


def _whitened(design: Matrix, kernel: Record) -> Matrix:
    """Centres and scales the rows, and solves them with the banded Cholesky factor of the penalty."""
    columns: Matrix = np.ascontiguousarray(((design - kernel["center"]) / kernel["scales"]).T)
    for i, (*earlier, diagonal) in enumerate(kernel["factor"]):
        columns[i] = (columns[i] - np.array(earlier) @ columns[i - len(earlier):i]) / diagonal
    return columns.T


def _similarities(kernel: Record, points: Matrix, design: Matrix) -> Matrix:
    rows = _whitened(design, kernel)
    if kernel["name"] == "laplacian":
        distances = sum(np.abs(own[:, None] - theirs) for own, theirs in zip(rows.T, points.T))
        return np.asarray(np.exp(-kernel["gamma"] * distances))
    inner = rows @ points.T
    if kernel.get("degree") is not None:
        return np.asarray((1 + inner) ** kernel["degree"])
    squares = (rows * rows).sum(1)[:, None] + (points * points).sum(1) - 2 * inner
    return np.asarray(np.exp(-kernel["gamma"] * np.maximum(0, squares)))


def _damaged() -> PplsError:
    return PplsError("The model's stages do not fit together. The file is damaged; fit the model again.")
