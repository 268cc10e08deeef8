"""Compares the built releases with a built checkout.

usage: promises.py SCRATCH_FOLDER CHECKOUT RELEASE... [--parts PART...]
"""
import argparse
import contextlib
import time
from collections.abc import Callable
from pathlib import Path

import fits
import models
import names
import tables
import upgrade
from cases import Fits
from program import Program, Release

Check = Callable[[list[Release], Program, Fits], None]
PARTS: dict[str, tuple[Check, ...]] = {
    "names": (names.remain,),
    "fits": (fits.agree,),
    "models": (models.released_files_give_the_same, models.todays_files_are_not_misread),
    "topics": (upgrade.goes_unnoticed,),
}


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("scratch", type=Path)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("releases", type=Path, nargs="+", help="one per format, oldest first")
    parser.add_argument("--parts", nargs="*", choices=PARTS)
    given = parser.parse_args()
    today = Program("the checkout", given.checkout, given.scratch / "today")
    releases = [Release(f"release {home.name:.7}", home, given.scratch / home.name, format)
                for format, home in enumerate(given.releases, 1)]
    fitted = Fits(tables.write_all(releases[0].home / "examples", given.scratch))
    with contextlib.ExitStack() as stack:
        for program in (today, *releases):
            program.scratch.mkdir()
            stack.callback(program.close)
        for part in given.parts or PARTS:
            started = time.monotonic()
            for check in PARTS[part]:
                check(releases, today, fitted)
            print(f"The part '{part}' took {time.monotonic() - started:.0f} s.\n")


if __name__ == "__main__":
    main()
