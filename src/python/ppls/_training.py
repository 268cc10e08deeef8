"""Joins the user's data, y and spec into the columns and the spec of one job."""
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _records, _tables
from ._errors import PplsError
from ._records import Record
from ._tables import Columns

_MOST_LEVELS = 12


def prepare(data: Any, spec: Mapping[str, Any], y: Any, columns: Sequence[str] | None) -> tuple[Columns, Record]:
    """The columns with the responses among them, and the checked spec with its responses and categories."""
    table, categorical = _tables.columns_of(data, columns), _tables.categoricals(data)
    fields = _records.schema("FitJob").fields_dict
    checked: Record = _records.conformed(dict(spec) if y is None else {**spec, "responses": spec.get("responses", [])},
                                         fields["spec"].type, "spec")
    if y is not None:
        responses = _responses(table, data, y, checked["responses"])
        table, checked["responses"] = _tables.columns_of(table | responses, None), list(responses)
        categorical += [name for name, given in zip(responses, _given(y).values()) if _tables.is_categorical(given)]
    measured = () if checked.get("classify") else checked["responses"]
    numeric = _tables.matches(table, [name for name in (*measured, checked.get("weightColumn")) if name])
    for name in set(categorical) & set(numeric):
        raise PplsError(f"{name!r} is a Categorical, but must hold numbers. If it does, convert it with astype(float). "
                        "To predict its levels, set classify.")
    free = _free_predictors(table, checked)
    if added := [name for name in free if name in categorical]:
        checked["categories"] = [*checked.get("categories", ()), *added]
    for name in free:
        if name not in categorical and _looks_categorical(table[name]):
            warnings.warn(f"{name!r} holds text, and is no predictor. To use its levels, name it in the spec's "
                          "categories or make it a Categorical. Exclude it to silence this.", stacklevel=3)
    return table, checked


def paired(data: Any, y: Any) -> Columns:
    """The columns of y, in the order of the data's rows."""
    given = _given(y)
    own = _tables.columns_of(given, None)
    order = _tables.row_order(_tables.index_of(given), _tables.index_of(data), "y")
    return {name: column[order] for name, column in own.items()}


def _given(y: Any) -> dict[Any, Any]:
    """The columns of y under their own names, or under numbers where they have none."""
    if _tables.has_names(y):
        _tables.require_distinct([name for name, _ in y.items()])
        return dict(y.items())
    try:
        dimensions = np.ndim(y)
    except ValueError:
        dimensions = 0
    if dimensions not in (1, 2):
        raise PplsError("y is not a column or a table. Give one value, or one row of values, per sample.")
    if dimensions == 1:
        name = getattr(y, "name", None)
        return {0 if name is None or name == "" else name: y}
    return dict(enumerate(_tables.columns_of(y, None).values()))


def _responses(table: Columns, data: Any, y: Any, in_spec: list[str]) -> Columns:
    """Names y's columns, without replacing a different column of the data."""
    columns = paired(data, y)
    is_chosen = [isinstance(name, str) for name in _given(y)]
    if not _tables.has_names(y) and not getattr(y, "name", None):
        names = ["y"] if np.ndim(y) == 1 else [f"y{number + 1}" for number in range(len(columns))]
        columns = dict(zip(names, columns.values()))
    if in_spec:
        found = _tables.matches(columns, in_spec)
        if len(in_spec) != len(columns) or any(is_chosen) and set(found) != set(columns):
            raise PplsError(f"spec.responses is {in_spec!r:.60}, but y has {list(columns)!r:.60}. "
                            "Leave spec.responses out.")
        order = found if set(found) == set(columns) else list(columns)
        columns = {name: columns[own] for name, own in zip(in_spec, order) if own is not None}
        is_chosen = [True] * len(columns)
    responses: Columns = {}
    for (name, column), chosen in zip(columns.items(), is_chosen):
        if name in table and not _are_equal(table[name], column):
            if chosen:
                raise PplsError(f"The data and y each have a column {name!r}, and they differ. "
                                "Rename y to keep the data's as a predictor, or else drop that one.")
            taken = name
            while name in table or name in columns:
                name += "_"
            warnings.warn(f"The data's column {taken!r} stays a predictor, so the response is called {name!r}.",
                          stacklevel=4)
        responses[name] = column
    return responses


def _are_equal(one: NDArray[Any], other: NDArray[Any]) -> bool:
    first, second = _tables.numbers(one), _tables.numbers(other)
    if first is None or second is None:
        return bool(one.tolist() == other.tolist())
    return bool(np.array_equal(first, second, equal_nan=True))


def _free_predictors(table: Columns, spec: Record) -> list[str]:
    """The columns that the spec selects as predictors, and gives no other role."""
    roles = (*spec["responses"], *spec.get("categories", ()), spec.get("weightColumn"), spec.get("labelColumn"),
             spec.get("validation", {}).get("column"), spec.get("testRows", {}).get("column"))
    taken = {*_tables.matches(table, [name for name in roles if name]),
             *_tables.selected(table, spec.get("exclude", []))}
    wanted = _tables.selected(table, spec["predictors"]) if "predictors" in spec else table.keys()
    return [name for name in table if name in wanted and name not in taken]


def _looks_categorical(column: NDArray[Any]) -> bool:
    if column.dtype.kind not in "OU" or _tables.numbers(column) is not None:
        return False
    levels = {_tables.level(cell) for cell in column.tolist()} - {""}
    return 1 < len(levels) <= min(_MOST_LEVELS, len(column) // 4) and not any(
        _tables.numbers(np.array([name], object)) is not None for name in levels)
