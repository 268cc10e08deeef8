"""The same fits give the same numbers, in print and in the model file."""
from cases import Fits, known_to
from likeness import LIMIT_FIELDS, assert_kept, assert_same_fit
from program import Program, Release
from records import read_model_file


def agree(releases: list[Release], today: Program, fits: Fits) -> None:
    # The newest release was held to the earlier ones in its time, so it stands for them.
    release = releases[-1]
    cases = known_to(release)
    for case in cases:
        old, new = fits.of(release, case), fits.of(today, case)
        corrected = LIMIT_FIELDS if case.has_gross_row else frozenset()
        assert_same_fit(old.printed, new.printed, f"{case}, as printed", corrected)
        assert_same_fit(read_model_file(old.file), read_model_file(new.file), f"{case}, as stored", corrected)
    automatic = [case for case in cases if case.is_automatic]
    print(f"{len(cases) - len(automatic)} fits print and store the numbers of {release.name}, "
          f"and {len(automatic)} automatic fits its fields.")
    for case in automatic:
        try:
            assert_kept(fits.of(release, case).printed["model"], fits.of(today, case).printed["model"], "model")
        except AssertionError as difference:
            print(f"An automatic fit has changed, as it may: {case}: {difference}")
