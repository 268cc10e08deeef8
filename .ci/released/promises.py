"""Compares the built releases with a built checkout.

usage: promises.py SCRATCH_FOLDER CHECKOUT RELEASE... [--parts PART...]
"""
import argparse
import contextlib
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import fits
import java_api
import models
import names
import python_package
import tables
import upgrade
from cases import Fits
from program import Program, Release

Check = Callable[[list[Release], Program, Fits], None]
PARTS: dict[str, tuple[Check, ...]] = {
    "names": (names.remain,),
    "fits": (fits.agree,),
    "models": (models.released_files_give_the_same, models.todays_files_are_not_misread),
    "java": (java_api.answers_the_same,),
    "python": (python_package.keeps_its_names, python_package.reads_released_files,
               python_package.released_one_does_not_misread),
    "topics-1": (lambda releases, today, fitted: upgrade.goes_unnoticed(releases[:1], today, fitted),),
    "topics-2": (upgrade.goes_unnoticed,),
}
# It takes as long as the others together, and mostly waits for Kafka, so it runs beside them.
LONGEST_PART = "topics-2"


def check(parts: list[str], checkout: Path, homes: list[Path], scratch: Path) -> None:
    scratch.mkdir()
    today = Program("the checkout", checkout, scratch / "today")
    releases = [Release(f"release {home.name:.7}", home, scratch / home.name, format)
                for format, home in enumerate(homes, 1)]
    fitted = Fits(tables.write_all(releases[0].home / "examples", scratch))
    with contextlib.ExitStack() as stack:
        for program in (today, *releases):
            program.scratch.mkdir()
            stack.callback(program.close)
        for part in parts:
            started = time.monotonic()
            for promise in PARTS[part]:
                promise(releases, today, fitted)
            print(f"The part '{part}' took {time.monotonic() - started:.0f} s.\n")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("scratch", type=Path)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("releases", type=Path, nargs="+", help="one per format, oldest first")
    parser.add_argument("--parts", nargs="*", choices=PARTS)
    given = parser.parse_args()
    parts = given.parts or list(PARTS)
    groups = [[part for part in parts if part != LONGEST_PART], [part for part in parts if part == LONGEST_PART]]
    with ProcessPoolExecutor(len(groups)) as pool:
        runs = [pool.submit(check, group, given.checkout, given.releases, given.scratch / f"group-{number}")
                for number, group in enumerate(groups)]
        for run in runs:
            run.result()


if __name__ == "__main__":
    main()
