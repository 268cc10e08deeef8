"""What a release stored gives the same answers today, and a release never misreads today's model files."""
from pathlib import Path

import tables
from cases import CASES, Fit, Fits, known_to
from likeness import assert_kept, assert_same_record, assert_same_table, columns, miscounted
from program import Answer, Program, Release
from records import read_model_file

EXPORTS = ("coefficients", "vip", "held-out", "outliers", "grid", "members")
FULL_PREDICTION = ("--interval", "0.8", "--novelty", "--diagnostics")


def released_files_give_the_same(releases: list[Release], today: Program, fits: Fits) -> None:
    for release in releases:
        for case in known_to(release):
            fit, where = fits.of(release, case), f"{case}, stored by {release.name}"
            assert_same_table(release.run("predict", fit.file, fit.new_rows),
                              today.run("predict", fit.file, fit.new_rows), f"{where}: predict")
            # Only the newest release has every command.
            _same_uses(releases[-1], today, fit, where)
        print(f"{len(known_to(release))} model files of {release.name} predict, test, correct and export as before.")


def todays_files_are_not_misread(releases: list[Release], today: Program, fits: Fits) -> None:
    fixtures = stored_fixtures(today)
    for release in releases:
        refused = 0
        for case in CASES:
            fit, where = fits.of(today, case), f"{case}, stored today and read by {release.name}"
            if not _predicts_rightly(release, today, fit.file, fit.new_rows, where):
                refused += 1
                assert not case.must_open_in(release), f"{where}: refused"
                if case.must_open_in(releases[-1]):
                    earlier = release.attempt("predict", fits.of(releases[-1], case).file, fit.new_rows)
                    assert earlier.status != 0, f"{where}: refused, though it reads the file of {releases[-1].name}"
            elif release == releases[-1] and case.format <= release.format:
                _same_table(release, today, where, "predict", fit.file, fit.new_rows, *FULL_PREDICTION)
        for file, rows in fixtures:
            refused += not _predicts_rightly(release, today, file, rows, f"{file}, read by {release.name}")
        print(f"Of today's {len(CASES) + len(fixtures)} model files, {release.name} refuses {refused} "
              "and predicts rightly with the others.")


def stored_fixtures(today: Program) -> list[tuple[Path, Path]]:
    """The tests' model files of every format, each with rows across its training range."""
    fixtures: list[tuple[Path, Path]] = []
    for file in sorted(today.home.glob("src/test/resources/formats/*/*.avro")):
        model = read_model_file(file)["model"]
        ranges = list(zip(model["predictors"], model["minimums"], model["maximums"], strict=True))
        rows = [{name: low + (high - low) * ((i + j) % 5) / 4 for j, (name, low, high) in enumerate(ranges)}
                | {each["name"]: each["levels"][i % len(each["levels"])] for each in model.get("categories") or []}
                for i in range(5)]
        fixtures.append((file, tables.write(today.scratch / f"fixture-{len(fixtures)}.csv", rows)))
    assert fixtures, "Found no model files among the tests' resources."
    return fixtures


def _predicts_rightly(release: Release, today: Program, file: Path, rows: Path, where: str) -> bool:
    """False if the release refuses the file. Other predictions than today's are a failure."""
    expected, answer = today.run("predict", file, rows), release.attempt("predict", file, rows)
    if answer.status != 0:
        assert answer.status == 2 and not answer.out, f"{where}: no clean refusal:\n{answer.out}{answer.err}"
        return False
    assert_kept(columns(answer.out), columns(expected), where)
    return True


def _same_uses(release: Release, today: Program, fit: Fit, where: str) -> None:
    _same_table(release, today, where, "predict", fit.file, fit.new_rows, *FULL_PREDICTION)
    _same_table(release, today, where, "predict", fit.file, fit.new_rows, "--diagnostics")
    for table in EXPORTS:
        _same_table(release, today, where, "export", fit.file, table)
    old, new = (program.json("evaluate", fit.file, fit.new_rows) for program in (release, today))
    assert_same_record(old, new, f"{where}: evaluate", miscounted(read_model_file(fit.file)))
    for flags in ((), ("--bias-only",)):
        for program in (release, today):
            program.run("correct", fit.file, fit.new_rows, *flags, "-o", program.scratch / "corrected.avro")
        old, new = (read_model_file(program.scratch / "corrected.avro") for program in (release, today))
        where_corrected = f"{where}: correct {' '.join(flags)}"
        if old["model"]["axes"] is None:
            # Format 1 leaves the axes to the predictors' names. The corrected file may spell them out.
            del old["model"]["axes"]
            before, now = (release.run("predict", program.scratch / "corrected.avro", fit.new_rows)
                           for program in (release, today))
            assert_same_table(before, now, where_corrected)
        assert_same_record(old, new, where_corrected)
    today.run("report", fit.file, "-o", today.scratch / "report.html")


def _same_table(release: Release, today: Program, where: str, *command: str | Path) -> None:
    """If the model has no such table, both builds refuse."""
    old, new = release.attempt(*command), today.attempt(*command)
    where = f"{where}: {' '.join(word for word in command if isinstance(word, str))}"
    assert old.status == new.status, f"{where} exited with {old.status} and now with {new.status}:\n{old.err}{new.err}"
    assert _warnings(old) <= _warnings(new), f"{where} warned\n{old.err}and now warns\n{new.err}"
    if old.status == 0:
        is_categorical = "--novelty" in command and read_model_file(Path(command[1]))["model"].get("categories")
        assert_same_table(old.out, new.out, where, tables.ROWS_WITH_UNSEEN_LEVELS if is_categorical else frozenset())


def _warnings(answer: Answer) -> int:
    return sum(line.startswith("Warning:") for line in answer.err.splitlines())
