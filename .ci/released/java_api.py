"""A program compiled against the release gets the same answers from today's jar."""
import json
from pathlib import Path

from cases import Fits, known_to
from likeness import (INTERVAL_FIELDS, assert_kept, assert_same_fit, assert_same_record, assert_same_table,
                      miscounted, with_free_fields)
from program import HERE, Program, Release, compile_java
from tables import ROWS_WITH_UNSEEN_LEVELS


def compiled_against(release: Release) -> Path:
    """The folder with the release's own example, and those of our programs that its API allows."""
    classes = release.scratch / "classes"
    if not classes.exists():
        ours = ["Records", *(["Models", "Jobs"] if release.format >= 2 else [])]
        compile_java(release.libraries, classes, release.home / "examples/java/src/main/java/example/Calibration.java",
                     *(HERE / f"{name}.java" for name in ours))
    return classes


def answers_the_same(releases: list[Release], today: Program, fits: Fits) -> None:
    release = releases[-1]
    cases = known_to(release)
    pairs = [path for case in cases for fit in [fits.of(release, case)] for path in (fit.file, fit.new_rows)]
    old, new = (json.loads(program.java(compiled_against(release), "Models", program.scratch / "copy.avro",
                                        fits.tables["curves"].training, *pairs)) for program in (release, today))
    assert_same_fit(old["fit"], new["fit"], "Ppls.fit")
    for refusal in ("failure", "no model"):
        assert_kept(old[refusal], new[refusal], f"the Java API's answer to a {refusal}")
    for case, before, now in zip(cases, old["uses"], new["uses"], strict=True):
        where = f"{case}, in the Java API"
        assert_kept(before["result"], now["result"], f"{where}: read, written and read again", tolerance=0)
        assert_same_record(before["corrected"], now["corrected"], f"{where}: corrected")
        predictions = before["numbers"]["with intervals"]
        if before["result"]["model"]["categories"] and isinstance(predictions, list):
            # A level that the model never saw now makes the novelty infinite.
            for row in ROWS_WITH_UNSEEN_LEVELS:
                del predictions[row]["novelty"]
        free = INTERVAL_FIELDS | miscounted(before["result"])
        assert_kept(with_free_fields(before["numbers"], free), now["numbers"], where)
        for table, text in before["exports"].items():
            assert_same_table(text, now["exports"][table], f"{where}: export {table}")
    print(f"A Java program compiled against {release.name} gets the same answers for {len(cases)} models.")
