"""DataFrames, dictionaries of columns and arrays, as named columns."""
import math
import re
import warnings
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
_LARGEST_EXACT = 2 ** 53


def has_names(data: Any) -> bool:
    return hasattr(data, "columns") or isinstance(data, Mapping)


def columns_of(data: Any, names: Sequence[str] | None) -> Columns:
    """Splits the data into columns. The names are used only for an array."""
    if has_names(data):
        pairs = [(str(name), _cells(column)) for name, column in data.items()]
        if isinstance(data, Mapping):
            index = index_of(data)
            pairs = [(name, cells[row_order(_own_index(column), index, repr(name))] if cells.ndim else cells)
                     for (name, cells), column in zip(pairs, data.values())]
    elif hasattr(data, "toarray"):
        raise PplsError("The data is a sparse matrix. Convert it with toarray().")
    else:
        try:
            array = _cells(data)
        except ValueError:
            array = np.empty(0)
        if array.ndim != 2 or (names is not None and len(names) != array.shape[1]):
            raise PplsError(f"The data has the shape {array.shape}. Give a row per sample, and "
                            f"{'a column per variable' if names is None else f'{len(names)} columns'}.")
        given = range(1, array.shape[1] + 1) if names is None else names
        pairs = [(str(name), column) for name, column in zip(given, array.T)]
    require_distinct([name for name, _ in pairs])
    if len({column.shape for _, column in pairs}) != 1 or pairs[0][1].ndim != 1:
        raise PplsError("The data needs columns of one length. Give one value per row in each.")
    return dict(pairs)


def require_distinct(names: Sequence[Any]) -> None:
    if len(set(names)) < len(names):
        raise PplsError("Two columns have the same name. Rename one.")


def is_categorical(column: Any) -> bool:
    return hasattr(getattr(column, "dtype", None), "categories")


def categoricals(data: Any) -> list[str]:
    return [str(name) for name, column in data.items() if is_categorical(column)] if has_names(data) else []


def _cells(given: Any) -> NDArray[Any]:
    """NumPy would make floats of whole numbers that stand beside a gap or a float, and so round the large ones."""
    cells = np.asarray(given)
    if cells.dtype.kind == "f" and str(getattr(given, "dtype", ""))[:5] != "float" and _has_large(cells):
        return np.array(given.tolist() if hasattr(given, "tolist") else given, object)
    return cells


def _has_large(numbers: NDArray[Any]) -> bool:
    return bool((np.abs(numbers.astype(np.float64)) >= _LARGEST_EXACT).any())


def index_of(data: Any) -> Any:
    """The pandas index of a DataFrame, or of a dictionary's first Series; None if there is none."""
    columns = data.values() if isinstance(data, Mapping) else [data]
    return next((index for index in map(_own_index, columns) if index is not None), None)


def _own_index(value: Any) -> Any:
    index = getattr(value, "index", None)
    return index if hasattr(index, "equals") else None


def row_order(own: Any, wanted: Any, name: str) -> list[int] | slice:
    """Where each label of the wanted index stands in a column's own. Without both, rows pair by position."""
    if own is None or wanted is None or own.equals(wanted):
        return slice(None)
    remedy = "Give both the same index, or use to_numpy() to pair the rows by position."
    if not own.is_unique:
        raise PplsError(f"The index of {name} repeats a label, and is not the data's. {remedy}")
    rows = {label: row for row, label in enumerate(own)}
    lacking = [label for label in wanted if label not in rows]
    if len(lacking) == len(wanted) == len(own) and (_only_counts(own) or _only_counts(wanted)):
        warnings.warn(f"The index of {name} shares no label with the data's, so the rows are paired by position. "
                      "Use to_numpy() to say so.", stacklevel=2)
        return slice(None)
    if lacking:
        raise PplsError(f"The index of {name} lacks {len(lacking)} of the data's labels, first {lacking[0]!r:.40}. "
                        f"{remedy}")
    return [rows[label] for label in wanted]


def _only_counts(index: Any) -> bool:
    return list(index) == list(range(len(index)))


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
            len(text) <= _LONGEST_NUMBER and re.fullmatch(r"[-+]?\d+(\.\d*)?", text, re.ASCII)):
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


def selected(columns: Columns, selectors: Sequence[str]) -> set[str]:
    """The columns of names, ranges and patterns, as in Java's ColumnSelector. It does not know ranges on an axis."""
    names = list(columns)
    found: set[str] = set()
    for selector, exact in zip(selectors, matches(columns, selectors)):
        if exact is not None:
            found.add(exact)
            continue
        ranges = (matches(columns, [selector[:colon.start()], selector[colon.end():]])
                  for colon in re.finditer(":", selector))
        if ends := next((pair for pair in ranges if None not in pair), None):
            first, last = sorted(names.index(str(end)) for end in ends)
            found.update(names[first:last + 1])
        else:
            pattern = ".*".join(map(re.escape, selector.split("*")))
            found.update(name for name in names if re.fullmatch(pattern, name, re.IGNORECASE))
    return found


def _key(name: str) -> str:
    return level(name).lower()


def job_data(data: Any, columns: Columns, spec: Record) -> Record:
    """Packs a JobData. Text becomes levels where the spec uses it so; the first other text column labels the rows."""
    grouping = (spec.get("validation", {}).get("column"), spec.get("testRows", {}).get("column"))
    categories = (*spec.get("categories", ()), *(spec["responses"] if spec.get("classify") else ()))
    levelled = {_key(name) for name in (*categories, *grouping, spec.get("labelColumn")) if name}
    numeric = (*spec["responses"], *spec.get("predictors", ()), spec.get("weightColumn"))
    needed = {_key(name) for name in numeric if name} - levelled
    excluded = selected(columns, spec.get("exclude", ()))
    excluded_by_name = {_key(name) for name in spec.get("exclude", ())}
    packed, levels, labels = {}, {}, _index_labels(data)
    for name, column in columns.items():
        values = numbers(column)
        is_exact = column.dtype.kind == "f" or column.dtype.kind in "iu" and not _has_large(column)
        if _key(name) in levelled and not is_exact:
            names = [level(cell) for cell in column.tolist()]
            levels[name] = sorted(set(names) - {""})
            positions = {text: position for position, text in enumerate(levels[name])}
            values = np.array([positions.get(text, math.nan) for text in names], np.float64)
        elif values is None and name in excluded:
            # The worker refuses to exclude a column that it was not sent.
            if _key(name) not in excluded_by_name:
                labels = labels or [level(cell) for cell in column.tolist()]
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
    index = index_of(data)
    return None if index is None or _only_counts(index) else [str(label) for label in index]
