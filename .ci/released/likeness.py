"""What it means for today's output to say what the release's said."""
import copy
import csv
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

TOLERANCE = 1e-9

# The fields in these three sets must remain, but their values are no promise.
INTERVAL_FIELDS = frozenset({"intervals", "coverage"})
# On a table of more than MOST_UNSAMPLED_ROWS, these come from a sample of the rows.
SAMPLED_FIELDS = frozenset({"diagnostics", "domain", "t2Limit", "qLimit"})
MOST_UNSAMPLED_ROWS = 1000
# The releases let a gross training row set these.
LIMIT_FIELDS = frozenset({"t2Limit", "qLimit", "domain", "novelty"})
# The releases left a corrected model's novelty with the training rows, even if the correction's rows lay outside.
MOVED_FIELDS = frozenset({"projection", "domain"})
# An automatic fit may find a better model.
AUTOMATIC_FIELDS = frozenset({"validation", "selected", "diagnostics", "assessment", "test", "testPoints", "spec"})
# The releases took weights and the rows of a group for independent samples in these tests, and in their warnings.
COUNTED_FIELDS = frozenset({"biasP", "worseThanValidation"})
COUNTED_WARNINGS = frozenset({"TEST_BIAS", "TEST_ERROR_HIGH"})


@dataclass(frozen=True)
class _Like:
    """Matches any value with the fields and types of the example. Without an example it matches anything."""

    example: Any = None


def assert_kept(old: Any, new: Any, where: str, tolerance: float = TOLERANCE) -> None:
    """Records may gain fields. A number may move by the tolerance, relative to its field's largest if above 1."""
    _compare(old, new, where, tolerance, _largest(old))


def assert_same_fit(old: Any, new: Any, where: str, corrected: frozenset[str] = frozenset()) -> None:
    """Leaves out what tells one run from another, and what was corrected after format 1."""
    assert old["status"] == "SUCCEEDED", f"{where}: {old['error']}"
    old = copy.deepcopy(old)
    del old["jobId"], old["timings"]
    old["provenance"] = {part: old["provenance"][part] for part in ("spec", "dataSha256", "rows")}
    if old["provenance"]["spec"].get("auto"):
        model = {name: value if name in ("predictors", "responses") else _Like()
                 for name, value in old["model"].items()}
        assert_same_record(old | {"model": model, "warnings": []}, new, f"{where}: result", AUTOMATIC_FIELDS)
        return
    if old["diagnostics"].get("spectra"):
        # These are a sample of the rows, to be drawn. Which ones is no promise.
        shapes = [[len(row) for row in fit["diagnostics"]["spectra"] or []] for fit in (old, new)]
        assert_kept(shapes[0], shapes[1], f"{where}: the lengths of diagnostics.spectra")
        del old["diagnostics"]["spectra"]
    projection = old["model"]["projection"]
    if "domain" not in old["model"] and projection and projection["qLimit"]:
        # The first release took these from training rows, and flagged far too many new ones.
        for limit in ("t2Limit", "qLimit"):
            assert new["model"]["projection"][limit] > 0, f"{where}: {limit} is gone"
            del projection[limit]
    is_sampled = old["provenance"]["rows"] > MOST_UNSAMPLED_ROWS
    free = SAMPLED_FIELDS if is_sampled else frozenset()
    assert_same_record(old, new, f"{where}: result", free | miscounted(old) | corrected)


def miscounted(result: Any) -> frozenset[str]:
    """The figures of a test of this result that are now corrected. Without groups and weights there are none."""
    spec = result["provenance"]["spec"]
    return COUNTED_FIELDS if spec.get("weightColumn") or spec["validation"]["column"] else frozenset()


def assert_same_record(old: Any, new: Any, where: str, free: frozenset[str] = frozenset()) -> None:
    """For a result or a test's figures. Messages may be reworded, and warnings added."""
    lost = Counter(_codes(old)) - Counter(_codes(new))
    if COUNTED_FIELDS <= free:
        lost = Counter({code: count for code, count in lost.items() if code not in COUNTED_WARNINGS})
    assert not lost, f"{where} no longer warns of {sorted(lost)}"
    if "NOVELTY_MOVED" in _codes(new):
        free |= MOVED_FIELDS
    assert_kept(with_free_fields(_without_wording(old), free | INTERVAL_FIELDS), _without_wording(new), where)


def with_free_fields(old: Any, names: frozenset[str]) -> Any:
    """A copy in which the fields of these names, at any depth, match other values of the same type."""
    if isinstance(old, dict):
        return {name: _Like(value) if name in names and not isinstance(value, _Like) else with_free_fields(value, names)
                for name, value in old.items()}
    if isinstance(old, list) and old and isinstance(old[0], dict):
        return [with_free_fields(item, names) for item in old]
    return old


def assert_same_table(old: str, new: str, where: str, unseen: frozenset[int] = frozenset()) -> None:
    """Takes CSV. The numbers of each column have their own scale. Intervals may have other widths."""
    assert old.splitlines()[0] == new.partition("\n")[0], f"{where}: the header was {old:.200} and is {new:.200}"
    expected = columns(old)
    if "outside_model" in expected:
        # The releases did not put a row outside the model for a level that it never saw.
        expected["outside_model"] = ["true" if row in unseen and flag == "false" else flag
                                     for row, flag in enumerate(expected["outside_model"])]
    assert_kept(_without_widths(expected), _without_widths(columns(new)), where)


def columns(table: str) -> dict[str, list[float | str]]:
    header, *rows = csv.reader(table.splitlines())
    return {name: [_cell(name, row[j]) for row in rows] for j, name in enumerate(header)}


def assert_none_lost(old: set[str], new: set[str], what: str) -> None:
    assert old, f"Found none of the release's {what}."
    assert old <= new, f"These {what} are gone: {sorted(old - new)}"


def _codes(record: Any) -> list[str]:
    return [warning["code"] for warning in record["warnings"]]


def _without_wording(record: Any) -> Any:
    kept = {name: value for name, value in record.items() if name != "warnings"}
    if record.get("error"):
        kept["error"] = record["error"]["code"]
    if record.get("assessment"):
        kept["assessment"] = record["assessment"] | {"leftOut": len(record["assessment"]["leftOut"])}
    return kept


def _without_widths(table: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Keeps of each bound only the side of the prediction that it lies on."""
    sides = {name: [(bound > value) - (bound < value) if isinstance(bound, float) else bound
                    for bound, value in zip(cells, table[response])]
             for name, cells in table.items() for response, _, end in [name.rpartition("_")]
             if end in ("lower", "upper") and response in table}
    return table | sides


def _cell(column: str, text: str) -> float | str:
    if column == "reasons":
        # An outlier's reasons are prose, so only their number counts.
        return float(len(text.split("; ")))
    try:
        return float(text)
    except ValueError:
        return text


def _largest(value: Any) -> float:
    if isinstance(value, list):
        return max(map(_largest, value), default=1.0)
    return max(1.0, abs(value)) if isinstance(value, float) and math.isfinite(value) else 1.0


def _compare(old: Any, new: Any, where: str, tolerance: float, scale: float) -> None:
    if isinstance(old, _Like):
        _compare_types(old.example, new, where)
    elif isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            assert name in new, f"{where}.{name} is gone"
            assert_kept(value, new[name], f"{where}.{name}", tolerance)
    elif isinstance(old, list) and isinstance(new, list):
        assert len(old) == len(new), f"{where} had {len(old)} items and has {len(new)}"
        for index, (before, now) in enumerate(zip(old, new)):
            _compare(before, now, f"{where}[{index}]", tolerance, scale)
    elif isinstance(old, float) and isinstance(new, float):
        assert abs(old - new) <= tolerance * scale or str(old) == str(new), f"{where} was {old} and is {new}"
    else:
        assert old == new, f"{where} was {old!r:.200} and is {new!r:.200}"


def _compare_types(old: Any, new: Any, where: str) -> None:
    assert old is None or type(old) is type(new), f"{where} was {old!r:.200} and is {new!r:.200}"
    if isinstance(old, dict):
        assert_kept({name: _Like(value) for name, value in old.items()}, new, where)
    elif isinstance(old, list) and old:
        assert new, f"{where} is empty"
        _compare_types(old[0], new[0], f"{where}[0]")
