"""The tables that the cases fit, each with new rows to use the model on."""
import csv
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Rows = list[dict[str, Any]]

# These new rows have a level that no training row has, or none at all.
ROWS_WITH_UNSEEN_LEVELS = frozenset({2, 3})


@dataclass(frozen=True)
class Table:
    """The new rows reach beyond the training range, and have a gap and any unseen level."""

    training: Path
    new: Path


def write_all(examples: Path, folder: Path) -> dict[str, Table]:
    rng = random.Random(1)
    gasoline, additive = _read(examples / "gasoline.csv"), _read(examples / "additive.csv")
    spectra = _with_roles([_short_spectrum(row, rng) for row in gasoline], rng)
    curves = _with_roles([{**row, "z": row["wave"] * row["bowl"] + rng.gauss(0, 0.05)} for row in additive], rng)
    tall = [_interacting(rng) for _ in range(2140)]
    parts = {
        "gasoline": (gasoline, _widened(gasoline[:12], 1.02)),
        "additive": (additive, _widened(additive[:30], 1.3)),
        "spectra": (spectra[:45], _widened(spectra[45:], 1.02)),
        "spectra with gaps": (_with_gaps(spectra[:45]), _widened(spectra[45:], 1.02)),
        "curves": (curves[:120], _widened(curves[160:], 1.3)),
        "curves with gaps": (_with_gaps(curves[:120]), _widened(curves[160:], 1.3)),
        "tall": (tall[:2100], _widened(tall[2100:], 1.3)),
    }
    return {name: Table(write(folder / f"{name}.csv", training), write(folder / f"new {name}.csv", new))
            for name, (training, new) in parts.items()}


def write(path: Path, rows: Rows) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def _read(path: Path) -> Rows:
    with path.open(newline="") as file:
        return [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(file)]


def _short_spectrum(row: dict[str, float], rng: random.Random) -> dict[str, float]:
    """Every fifth wavelength, lifted above zero so that it has an absorbance, and one column off the axis."""
    heat = rng.random()
    return {**{name: row[name] + 0.2 for name in list(row)[:-1:5]}, "heat": heat, "y": row["octane"],
            "z": (row["octane"] - 86.5) ** 2 + heat + rng.gauss(0, 0.1)}


def _interacting(rng: random.Random) -> dict[str, float]:
    a, b, c = rng.random(), rng.random(), rng.random()
    return {"a": a, "b": b, "c": c, "y": math.sin(6 * a * b) + c + rng.gauss(0, 0.1)}


def _with_roles(rows: Rows, rng: random.Random) -> Rows:
    """Adds labels, a category that moves the response, groups and weights. One response is far off."""
    sites = {"north": 0.0, "07": 0.5, "south": -0.3}
    return [{"sample": f"S{i}", **row, "y": row["y"] + sites[site] + 3 * (i == 7), "site": site,
             "batch": f"B{i // 3 % 6}", "weight": rng.choice((0.5, 1, 1, 2, 3))}
            for i, row in enumerate(rows) for site in [rng.choice(list(sites))]]


def _predictors(rows: Rows) -> Sequence[str]:
    return [name for name, cell in rows[0].items()
            if isinstance(cell, float) and name not in ("y", "z", "octane", "weight")]


def _with_gaps(rows: Rows) -> Rows:
    names = _predictors(rows)
    return [{**row, names[i % len(names)]: ""} if i % 11 == 4 else row for i, row in enumerate(rows)]


def _widened(rows: Rows, factor: float) -> Rows:
    means = {name: sum(row[name] for row in rows) / len(rows) for name in _predictors(rows)}
    wide = [row | {name: mean + factor * (row[name] - mean) for name, mean in means.items()} for row in rows]
    first, second, third = list(means)[:3]
    wide[0][third] = ""
    wide[1][first] += 3
    wide[1][second] *= 0.1
    if "site" in rows[0]:
        wide[2]["site"], wide[3]["site"] = "west", ""
    return wide
