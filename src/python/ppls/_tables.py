"""DataFrames, dictionaries of columns and arrays, as named columns."""
import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import PplsError, suggestion
from ._records import Record

Matrix = NDArray[np.float64]
Columns = dict[str, NDArray[Any]]
_LONGEST_NUMBER = 15


def columns_of(data: Any, names: Sequence[str] | None) -> Columns:
    """Splits the data into columns. The names are used only for an array."""
    if hasattr(data, "columns") or isinstance(data, Mapping):
        pairs = [(str(name), np.asarray(column)) for name, column in data.items()]
    else:
        try:
            array = np.asarray(data)
        except ValueError:
            array = np.empty(0)
        if array.ndim != 2 or (names is not None and len(names) != array.shape[1]):
            raise PplsError(f"The data has the shape {array.shape}. Give a row per sample, and "
                            f"{'a column per variable' if names is None else f'{len(names)} columns'}.")
        given = range(1, array.shape[1] + 1) if names is None else names
        pairs = [(str(name), column) for name, column in zip(given, array.T)]
    if len(dict(pairs)) < len(pairs):
        raise PplsError("Two columns have the same name. Rename one.")
    if len({column.shape for _, column in pairs}) != 1 or pairs[0][1].ndim != 1:
        raise PplsError("The data needs columns of one length. Give one value per row in each.")
    return dict(pairs)


def responses_of(y: Any) -> Columns:
    """A single column keeps its name or is called y. The columns of an array are called y1, y2 and so on."""
    if y is None:
        return {}
    if hasattr(y, "columns") or isinstance(y, Mapping):
        return columns_of(y, None)
    if np.ndim(y) == 1:
        return {str(getattr(y, "name", None) or "y"): np.asarray(y)}
    return {f"y{name}": column for name, column in columns_of(y, None).items()}


def is_missing(cell: Any) -> bool:
    return cell is None or str(cell) in ("", "nan", "<NA>", "NaT")


def numbers(column: NDArray[Any]) -> Matrix | None:
    """The column as numbers, or None if it holds text."""
    if column.dtype.kind in "fiub":
        return column.astype(np.float64)
    if column.dtype.kind in "mM":
        return None
    try:
        return np.array([math.nan if is_missing(cell) else float(cell) for cell in column.tolist()])
    except (TypeError, ValueError):
        return None


def level(cell: Any) -> str:
    """The canonical name of a level, so that 7, 7.0 and "07" are the same level."""
    text = "" if is_missing(cell) else str(cell).strip()
    if isinstance(cell, float) and math.isfinite(cell) or (
            len(text) <= _LONGEST_NUMBER and re.fullmatch(r"[-+]?\d+(\.\d*)?", text)):
        return f"{Decimal(text).normalize() + 0:f}"
    return text


def matches(columns: Columns, names: Sequence[str]) -> list[str | None]:
    """Each name's column: the one with exactly that name, or else ignoring case and the spelling of a number."""
    loose = {_key(name): name for name in columns}
    return [name if name in columns else loose.get(_key(name)) for name in names]


def find(columns: Columns, names: Sequence[str]) -> list[NDArray[Any]]:
    """The columns that match the names. Raises a PplsError if one is missing."""
    found = matches(columns, names)
    missing = [name for name, match in zip(names, found) if match is None]
    if missing:
        raise PplsError(f"The data lacks {len(missing)} of the columns needed, first {missing[0]!r}."
                        f"{suggestion(missing[0], columns.keys() - set(names))}")
    return [columns[name] for name in found if name is not None]


def _key(name: str) -> str:
    return level(name).lower()


def job_data(data: Any, columns: Columns, spec: Record) -> Record:
    """Packs a JobData. Text becomes levels where the spec uses it so; the first other text column labels the rows."""
    grouping = (spec.get("validation", {}).get("column"), spec.get("testRows", {}).get("column"))
    levelled = {_key(name) for name in (*spec.get("categories", ()), *grouping, spec.get("labelColumn")) if name}
    numeric = (*spec["responses"], *spec.get("predictors", ()), spec.get("weightColumn"))
    needed = {_key(name) for name in numeric if name} - levelled
    excluded = {_key(name) for name in spec.get("exclude", ())}
    packed, levels, labels = {}, {}, _index_labels(data)
    for name, column in columns.items():
        values = numbers(column)
        if _key(name) in levelled and (values is None or column.dtype.kind not in "fiu"):
            names = [level(cell) for cell in column.tolist()]
            levels[name] = sorted(set(names) - {""})
            positions = {text: position for position, text in enumerate(levels[name])}
            values = np.array([positions.get(text, math.nan) for text in names], np.float64)
        elif values is None and _key(name) in excluded:
            values = np.full(len(column), math.nan)
        if values is not None:
            packed[name] = values
        else:
            _require_text(name, column, is_needed=_key(name) in needed)
            labels = labels or [level(cell) for cell in column.tolist()]
    if not packed:
        raise PplsError("The data has no column of numbers.")
    table = {"columns": list(packed), "packed": np.column_stack(list(packed.values())).astype("<f8").tobytes(),
             "rowLabels": None if "labelColumn" in spec else labels, "levels": levels or None}
    return {field: value for field, value in table.items() if value is not None}


def _require_text(name: str, column: NDArray[Any], is_needed: bool) -> None:
    """Refuses a word in a column of numbers, since leaving the column out would hide the mistake."""
    cells = [cell for cell in column.tolist() if not is_missing(cell)]
    words = [cell for cell in cells if column.dtype.kind in "mM" or numbers(np.array([cell], object)) is None]
    if is_needed or 2 * len(words) < len(cells):
        raise PplsError(f"Column {name!r} holds {words[0]!r:.40}, which is not a number. "
                        "Correct it, make it NaN, or exclude the column.")


def _index_labels(data: Any) -> list[str] | None:
    index = getattr(data, "index", None) if hasattr(data, "columns") else None
    return None if index is None or list(index) == list(range(len(index))) else [str(label) for label in index]
