"""Models of every kind, and each build's files of them."""
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from program import Program, Release
from tables import Table


@dataclass(frozen=True)
class Case:
    """The format is that of the first release that fits it. Each correction is the flags of one `ppls correct`."""

    format: int
    table: str
    flags: str
    spec: dict[str, Any] | None = field(default=None, compare=False)
    corrections: tuple[str, ...] = ()
    # A held-out T² or Q is so large that the limits now cap it, or leave its row out.
    has_gross_row: bool = False

    @property
    def is_automatic(self) -> bool:
        return "--auto" in self.flags

    def must_open_in(self, release: Release) -> bool:
        """Whether the release has to read today's file. An automatic fit may choose a newer kind of model."""
        return self.format <= release.format and not self.is_automatic

    def __str__(self) -> str:
        return f"{self.table} {self.flags}" + ", corrected" * len(self.corrections)


STRETCHES = "-x 900:1200,1300:1700"
CURVES = "--exclude weight"
QUICK_AUTO = "--auto --folds 3 --outer-folds 2"
CANDIDATES = [
    {"name": "smooth", "penalty": {"type": "DIFFERENCE"}},
    {"name": "band", "predictors": ["1100:1500"], "preprocessing": [{"type": "MSC"}]},
    {"name": "kernel", "basis": {"type": "POLYNOMIAL_KERNEL", "degree": 2}, "preprocessing": [{"type": "EMSC"}]},
]

CASES = (
    Case(1, "gasoline", "-y octane --smooth --jackknife"),
    Case(1, "gasoline", "-y octane --method SIMPLS --scale --preprocess snv,sg:11:2:1 --max-components 8",
         has_gross_row=True),
    Case(1, "gasoline", "-y octane --method PCR --preprocess msc --loo --max-components 8"),
    Case(1, "additive", "-y y --splines --selection ONE_STANDARD_ERROR"),
    Case(1, "additive", "-y y --splines --method LEAST_SQUARES --extrapolation LINEAR --lambdas 0.01,1"),
    Case(1, "additive", "-y y,line --basis POLYNOMIAL_KERNEL --scale-responses --max-components 8"),
    Case(1, "additive", "-y y --basis GAUSSIAN_KERNEL --scale --folds 5 --repeats 2"),
    Case(1, "tall", "-y y --splines --basis-size 8 --folds 3 --max-components 5"),

    Case(2, "spectra", "-y y,z --smooth --categories site --weight-column weight --max-components 8"),
    Case(2, "spectra", f"-y y {STRETCHES} --preprocess snv,sg:7:2:1,msc --group-column batch --folds 3",
         has_gross_row=True),
    Case(2, "spectra", f"-y y,z {STRETCHES},heat --preprocess absorbance,emsc:3,detrend --max-components 6",
         has_gross_row=True),
    Case(2, "spectra", "-y y --preprocess als:1000:0.05 --max-components 5 --kennard-stone 0.25"),
    Case(2, "spectra", "-y y --preprocess emsc --penalty CORRELATION --test-rows batch=B1 --drop-rows S7"),
    Case(2, "spectra", "-y y --smooth --preprocess snv --basis GAUSSIAN_KERNEL --lambdas 100 --gamma 0.5",
         has_gross_row=True),
    Case(2, "spectra", f"-y z {STRETCHES},heat --method LEAST_SQUARES --penalty DIAGONAL --scale --lambdas 0.01,1",
         has_gross_row=True),
    Case(2, "spectra with gaps", "-y y --preprocess detrend:1 --missing MEAN --scheme CONTIGUOUS --folds 4",
         has_gross_row=True),
    Case(2, "curves", f"-y y,z {CURVES} --splines --basis-size 8 --categories site --jackknife --fold-column batch"),
    Case(2, "curves", "-y y --splines --knots QUANTILES --extrapolation LINEAR --weight-column weight --exclude z"),
    Case(2, "curves", f"-y y {CURVES} --splines --extrapolation DECAY --degree 2 --basis-size 7 --block-selection"),
    Case(2, "curves", f"-y y,z {CURVES} --basis POLYNOMIAL_KERNEL --degree 2 --scale --categories site"),
    Case(2, "curves", "-y y,z --basis GAUSSIAN_KERNEL --weight-column weight --kennard-stone 0.2 --max-components 8"),
    Case(2, "curves", f"-y y {CURVES} --scheme NONE --max-components 3"),
    Case(2, "curves with gaps", f"-y y {CURVES} --method LEAST_SQUARES --categories site --missing DROP_ROWS"),

    Case(2, "spectra", f"-y y,z {STRETCHES},heat {QUICK_AUTO} --categories site"),
    Case(2, "spectra", f"-y y {QUICK_AUTO} --linear-only --group-column batch"),
    Case(2, "spectra", "-y y --auto --folds 3 --outer-folds 0 --linear-only --preprocess snv"),
    Case(2, "spectra", f"-y y,z {QUICK_AUTO} --test-rows batch=B1", {"candidates": CANDIDATES}),
    Case(2, "curves with gaps", f"-y y,z {QUICK_AUTO} --missing MEAN --categories site --weight-column weight"),
    Case(2, "tall", "-y y --auto --folds 2 --outer-folds 0 --basis GAUSSIAN_KERNEL"),

    Case(2, "spectra", "-y y,z --preprocess snv --max-components 6 --jackknife", corrections=("",)),
    Case(2, "curves", f"-y y {CURVES} --basis GAUSSIAN_KERNEL --max-components 6", corrections=("--bias-only",)),
    Case(2, "curves", f"-y y,z {CURVES} {QUICK_AUTO}", corrections=("--bias-only", "")),
)


def known_to(release: Release) -> list[Case]:
    return [case for case in CASES if case.format <= release.format]


@dataclass(frozen=True)
class Fit:
    """What `fit --json` printed, the model file after any corrections, and rows to use it on."""

    printed: Any
    file: Path
    new_rows: Path


@dataclass(frozen=True)
class Fits:
    """Each build fits a case once, when it is first asked for."""

    tables: dict[str, Table]
    _done: dict[tuple[Program, Case], Fit] = field(default_factory=dict, init=False)

    def of(self, program: Program, case: Case) -> Fit:
        if (program, case) not in self._done:
            self._done[program, case] = self._fit(program, case)
        return self._done[program, case]

    def _fit(self, program: Program, case: Case) -> Fit:
        table, file = self.tables[case.table], program.scratch / f"case-{CASES.index(case)}.avro"
        flags = case.flags.split()
        if case.spec:
            file.with_suffix(".json").write_text(json.dumps({"responses": ["y"], **case.spec}))
            flags += ["--spec", str(file.with_suffix(".json"))]
        printed = program.json("fit", table.training, *flags, "-o", file)
        for correction in case.corrections:
            file, before = file.with_stem(f"{file.stem}-corrected"), file
            program.run("correct", before, table.new, *correction.split(), "-o", file)
        return Fit(printed, file, table.new)
