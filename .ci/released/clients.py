"""The programs that were written against a release work with today's worker."""
import sys

import java_api
from conversation import endless_spec
from likeness import assert_same_table
from program import Program, Release, output
from tables import Table
from topics import Topics


def work(release: Release, today: Program, topics: Topics, tables: dict[str, Table], stored_result: bytes) -> None:
    """The stored result is that of the job "plain"."""
    examples, classes = release.home / "examples", java_api.compiled_against(release)
    data, spec, model = examples / "gasoline.csv", examples / "gasoline.json", release.scratch / "through-kafka.avro"
    release.run("submit", data, "--spec", spec, "--job-id", "example", "--wait", "-o", model, *topics.flags)
    assert_same_table(release.run("predict", model, data),
                      output(sys.executable, examples / "client.py", data, spec, topics.server),
                      f"the example client of {release.name}")
    printed = today.java(classes, "example.Calibration", topics.server)
    assert printed.count("y is 9\n") == 2, printed
    record = release.scratch / "result.bin"
    record.write_bytes(stored_result)
    printed = today.java(classes, "Records", topics.server, model, record)
    assert printed == "built: SUCCEEDED, 2 components; stored: example, plain\n", printed
    if release.format >= 2:
        printed = today.java(classes, "Jobs", topics.server, tables["curves"].training, endless_spec(today))
        assert printed == "SUCCEEDED at 1.0, 1 test figures, found again: true, cancelled: true, CANCELLED\n", printed
    print(f"The example client of {release.name}, and Java programs compiled against it, work with today's worker.")
