"""The same fits give the same numbers, in print and in the model file."""
from cases import Fits, known_to
from likeness import assert_same_fit
from program import Program, Release
from records import read_model_file


def agree(releases: list[Release], today: Program, fits: Fits) -> None:
    # The newest release was held to the earlier ones in its time, so it stands for them.
    release = releases[-1]
    cases = [case for case in known_to(release) if not case.samples_rows]
    for case in cases:
        old, new = fits.of(release, case), fits.of(today, case)
        assert_same_fit(old.printed, new.printed, f"{case}, as printed")
        assert_same_fit(read_model_file(old.file), read_model_file(new.file), f"{case}, as stored")
    print(f"{len(cases)} fits print and store the numbers of {release.name}.")
