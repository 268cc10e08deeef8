"""Makes a model's predictors from spectra on another grid, by the rules of Java's Naming and Regridding."""
import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ._errors import PplsError
from ._interpolation import Interpolation, describe
from ._tables import Matrix

_SHORTEST, _LONG, _MOST_TAGS, _SHORTEST_WAVELENGTH = 8, 64, 300, 150
_NUMBER = re.compile(r"(?:^-)?[0-9]+(?:[.,][0-9]+)?(?:e[-+.]?[0-9]+)?")
_NANOMETRES = "nm|wl|wavelengths?"
_WAVENUMBERS = r"cm\W{0,2}1|1/cm|wn|wavenumbers?"
_SPECTRAL = (f"{_NANOMETRES}|{_WAVENUMBERS}|[uµμ]m|wave[a-z]*|wvl?|lambda|λ|bands?|pixel|px|spc|spec|spectr[a-z]*|"
             "[nm]?ir|nirs|ftir|[sv]wir|vnir|vis|uv|raman|xrf|nmr|ppm|m.?z|amu|k?ev|abs|absorbance|refl?|reflectance")
_PROCESS = ("(?!at)[tpfla]d?(?:[tiec]|i[ct]|rc|c?v)|^at|[szwjv][ti]|xmeas|xmv|tag|tray|stage|zone|temp|"
            "temperature|pressure|flow|level")


@dataclass(frozen=True, eq=False)
class Axis:
    """Columns whose names differ only in a number, in rising order. The pattern is a name without its number."""
    pattern: str
    names: list[str]
    positions: Matrix

    def has(self, words: str) -> bool:
        return re.search(f"(?<![a-z])(?:{words})(?![a-z])", self.pattern) is not None

    def gives_positions(self) -> bool:
        """Whether the numbers could be wavelengths, unlike those of x1, x2 or TT101, TT102."""
        size, least = len(self.names), float(self.positions[0])
        whole = (self.positions == np.rint(self.positions)).all()
        if self.has("lag|lagged") or whole and 0 <= least < 100 and self.positions[-1] - least < 2 * size:
            return False
        if self.has(_SPECTRAL):
            return True
        consecutive = 2 * int((np.diff(self.positions) == 1).sum()) >= size
        if self.has(_PROCESS):
            return size >= (_MOST_TAGS if consecutive else _LONG)
        if not whole or size >= _LONG:
            return True
        low = least < _SHORTEST_WAVELENGTH
        bare = re.fullmatch(r"[xarw]?[\W\d_]*", self.pattern) is not None
        return not (consecutive and low if bare else consecutive or low)

    def differs_in_unit(self, other: "Axis") -> bool:
        return any(one.has(_NANOMETRES) and two.has(_WAVENUMBERS) for one, two in ((self, other), (other, self)))


@dataclass(frozen=True)
class Move:
    """One of the model's axes, and the data's axis that it comes from."""
    target: Axis
    source: Axis
    interpolation: Interpolation

    def describe(self) -> str:
        given, wanted = describe(self.source.positions), describe(self.target.positions)
        if self.interpolation.is_rounded:
            return (f"The axis from {given} is the model's {wanted} but for rounding, "
                    "so its values were taken as they are, not interpolated.")
        text = f"The spectra were interpolated from {given} onto the model's {wanted}."
        if self.interpolation.is_coarser:
            text += (" Their grid is coarser than the model's, so detail is lost and the predictions may be far off. "
                     "Test the model on such spectra, or fit it on their grid.")
        if step := self.interpolation.long_step:
            text += f" Their steps are uneven, first {step}, so check that no column is missing."
        return text


def axes_among(names: Collection[str]) -> list[Axis]:
    """In a name like m5_1100, the number that makes the longer series counts."""
    series = defaultdict(list)
    for name in names:
        text = name.strip().lower()
        for found in list(_NUMBER.finditer(text))[:4] if len(text) <= 80 else ():
            number = float(found[0].replace(",", ".").replace("e.", "e"))
            if math.isfinite(number):
                series[f"{text[:found.start()]}\0{text[found.end():]}"].append((number, name))
    axes = []
    taken: set[str] = set()
    for pattern, members in sorted(series.items(), key=lambda item: -len(item[1])):
        if len(members) >= _SHORTEST and taken.isdisjoint(name for _, name in members):
            members.sort()
            axes.append(Axis(pattern, [name for _, name in members], np.array([number for number, _ in members])))
            taken.update(axes[-1].names)
    return [axis for axis in axes if axis.positions[0] < axis.positions[-1] and axis.gives_positions()]


def moves(predictors: Sequence[str], spectra: Collection[str], missing: Collection[str],
          columns: Collection[str]) -> list[Move]:
    """Finds a source for each of the model's axes that lacks columns. `spectra` are the predictors on an axis."""
    targets = [axis for axis in axes_among(predictors) if any(name in spectra for name in axis.names)]
    sources = axes_among(columns)
    unclaimed = [source for source in sources if all(source.pattern != target.pattern for target in targets)]
    found = []
    for target in targets:
        lacking = [name for name in target.names if name in missing]
        candidates = ([source for source in sources if source.pattern == target.pattern]
                      or [source for source in unclaimed if not source.differs_in_unit(target)])
        if lacking and candidates:
            try:
                found.append(_move(target, candidates))
            except PplsError as unfit:
                raise PplsError(f"The data lacks {len(lacking)} of the columns needed, first {lacking[0]!r}. "
                                f"{unfit}") from None
    for move in found:
        if sum(_compete(move, other) for other in found) > 1:
            raise PplsError(f"The model has several axes where the data has one, from "
                            f"{describe(move.source.positions)}. Name the columns as the model does.")
    return found


def warning(found: Sequence[Move]) -> str:
    """Says what is interpolated, if anything is. An axis that only has other names is not."""
    return " ".join(move.describe() for move in found
                    if not np.isin(move.target.positions, move.source.positions).all())


def _move(target: Axis, candidates: list[Axis]) -> Move:
    possible, faults = [], []
    for source in candidates:
        try:
            possible.append(Move(target, source, Interpolation(source.positions, target.positions)))
        except PplsError as unfit:
            faults.append(unfit)
    if not possible:
        raise faults[0]
    if len(possible) > 1:
        raise PplsError("Several axes could stand for them. "
                        "Name the right one's columns as the model does, or remove the others.")
    given, wanted = possible[0].source.positions, target.positions
    if (np.diff(given) == 0).any():
        raise PplsError("Two columns have the same position. Remove one.")
    # Uneven steps can hide that columns were left out. A coarser grid leaves out half of them or more.
    shared = np.isin(given, wanted)
    skips = shared[:-1] & shared[1:] & (np.diff(np.searchsorted(wanted, given)) > 1)
    if 3 * shared.sum() > 2 * len(wanted) and skips.any():
        raise PplsError("It is on the model's grid otherwise, so add what is missing.")
    return possible[0]


def _compete(one: Move, other: Move) -> bool:
    """Whether both take the same part of one source."""
    first, second = one.target.positions, other.target.positions
    return one.source is other.source and bool(first[0] < second[-1] and second[0] < first[-1])
