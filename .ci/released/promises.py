"""Runs every comparison of a built release with a built checkout.

usage: promises.py RELEASE CHECKOUT SCRATCH_FOLDER
"""
import sys
from pathlib import Path

import fits
import names
import upgrade
from program import Program


def main(release_home: str, checkout: str, scratch: str) -> None:
    release, today = Program(Path(release_home)), Program(Path(checkout))
    names.commands_and_flags_remain(release, today)
    names.java_members_remain(release, today)
    fits.agree(release, today, Path(scratch))
    upgrade.goes_unnoticed(release, today, Path(scratch))


if __name__ == "__main__":
    main(*sys.argv[1:])
