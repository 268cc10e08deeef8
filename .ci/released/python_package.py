"""The released Python package reads today's model files, and today's package reads the releases'."""
import json
import math
import shutil
import sys
from pathlib import Path
from typing import Any

from cases import CASES, Fit, Fits, known_to
from likeness import assert_kept, assert_none_lost, assert_same_table, columns
from models import stored_fixtures
from program import HERE, Program, Release, output
from records import read_model_file


def use(program: Program, *arguments: str | Path) -> Any:
    """Runs package_user.py on a build's package, laid out as pyproject.toml says."""
    site = program.scratch / "site"
    if not site.exists():
        shutil.copytree(program.home / "src/python/ppls", site / "ppls")
        shutil.copytree(program.home / "schemas", site / "ppls/schemas")
    return json.loads(output("env", f"PYTHONPATH={site}", sys.executable, HERE / "package_user.py", *arguments))


def keeps_its_names(releases: list[Release], today: Program, _: Fits) -> None:
    old, new = use(releases[-1], "names"), use(today, "names")
    assert_none_lost(set(old), set(new), "names of the Python package")
    for name, parameters in old.items():
        assert_kept(parameters, new[name][:len(parameters)], f"the parameters of ppls.{name}")
    print(f"The Python package keeps its {len(old)} names and their parameters.")


def reads_released_files(releases: list[Release], today: Program, fits: Fits) -> None:
    stored = [(release, case, fits.of(release, case)) for release in releases for case in known_to(release)]
    answers = use(today, "predict", *(path for _, _, fit in stored for path in (fit.file, fit.new_rows)))
    for (release, case, fit), answer in zip(stored, answers, strict=True):
        _assert_predicts(answer, release.run("predict", fit.file, fit.new_rows),
                         f"{case}, stored by {release.name} and read by today's Python package")
    # Avro writes slowly in Python. The corrected models are the ones with the most parts.
    _saves_whole(releases[-1], today, [fit for _, case, fit in stored if case.corrections])
    print(f"Today's Python package predicts with {len(stored)} released model files, and saves them whole.")


def released_one_does_not_misread(releases: list[Release], today: Program, fits: Fits) -> None:
    release = releases[-1]
    files = [(fit.file, fit.new_rows, str(case), case.must_open_in(release))
             for case in CASES for fit in [fits.of(today, case)]]
    files += [(file, rows, str(file), int(file.parent.name) <= release.format)
              for file, rows in stored_fixtures(today)]
    answers = use(release, "predict", *(path for file, rows, _, _ in files for path in (file, rows)))
    refused = 0
    for (file, rows, name, must_open), answer in zip(files, answers, strict=True):
        if isinstance(answer, str) and not must_open:
            refused += 1
        else:
            _assert_predicts(answer, today.run("predict", file, rows), f"{name}, read by the released Python package")
    print(f"Of today's {len(files)} model files, the Python package of {release.name} refuses {refused} "
          "and predicts rightly with the others.")


def _saves_whole(release: Release, today: Program, stored: list[Fit]) -> None:
    copies = [today.scratch / f"saved-{fit.file.name}" for fit in stored]
    use(today, "save", *(path for fit, copy in zip(stored, copies) for path in (fit.file, copy)))
    for fit, copy in zip(stored, copies):
        where = f"{fit.file.name}, saved by today's Python package"
        assert_kept(read_model_file(fit.file), read_model_file(copy), where, tolerance=0)
        assert_same_table(release.run("predict", fit.file, fit.new_rows), release.run("predict", copy, fit.new_rows),
                          where)


def _assert_predicts(answer: Any, expected: str, where: str) -> None:
    assert isinstance(answer, dict), f"{where}: {answer}"
    wanted = {name: [math.nan if cell == "NA" else cell for cell in cells]
              for name, cells in columns(expected).items() if name != "sample"}
    assert_kept(wanted, answer, where)
