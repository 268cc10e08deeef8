"""Today's worker takes over from the released one, and the release's clients do not notice."""
import io
import socket
import sys
from dataclasses import dataclass
from pathlib import Path

import avro.io
import avro.schema

import names
from cases import Fits
from likeness import assert_kept, assert_none_lost, assert_same_fit, assert_same_table
from program import Program, Release, output, wait_until
from registry import Registry
from topics import Topics

KAFKA_PORT, HTTP_PORT, SECOND_HTTP_PORT, REGISTRY_PORT = 29292, 29404, 29405, 29081
SERVER = f"127.0.0.1:{KAFKA_PORT}"
KAFKA = ("--bootstrap-server", SERVER)
REGISTRY = ("-X", f"registry.url=http://127.0.0.1:{REGISTRY_PORT}")
TOPICS = Topics(SERVER)
TOPIC_NAMES = ("jobs", "results", "metrics", "dead-letters")

# The two before it are those of results and metrics.
JOB_SCHEMA_ID = 3


@dataclass(frozen=True)
class Legacy:
    """What the released worker showed, and left behind."""

    routes_and_metrics: set[str]
    records: dict[str, list[tuple[str, bytes]]]
    result: object
    dead_letters: str


def goes_unnoticed(releases: list[Release], today: Program, _: Fits) -> None:
    release, scratch = releases[0], today.scratch
    for port in (KAFKA_PORT, KAFKA_PORT + 1, HTTP_PORT, SECOND_HTTP_PORT):
        # Fails if another program has the port, which would otherwise get the traffic.
        socket.create_server(("127.0.0.1", port)).close()
    settings = names.settings(release)
    assert_none_lost({*map(str, settings.items())}, {*map(str, names.settings(today).items())}, "settings and defaults")
    config = scratch / "released.properties"
    config.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
    embedded: tuple[str | Path, ...] = ("--embedded", "--data-dir", scratch / "kafka", "--config", config,
                                        "-X", "topic.partitions=1", *KAFKA, *REGISTRY)
    registry = Registry()
    with registry.serving(REGISTRY_PORT):
        with release.worker(scratch / "released.log", HTTP_PORT, *embedded):
            legacy = _use_the_released_worker(release, today)
            registered = _registered_by(release, registry, scratch)
        assert registry.add((release.home / "schemas/FitJob.avsc").read_text()) == JOB_SCHEMA_ID
        with today.worker(scratch / "today.log", HTTP_PORT, *embedded):
            print(f"Today's worker starts with all {len(settings)} released settings.")
            _released_clients_work(release, today, legacy, scratch)
            _all_is_taken_over(today, legacy)
            assert_none_lost(legacy.routes_and_metrics, names.routes_and_metrics(HTTP_PORT), "routes and metrics")
            print(f"{len(legacy.routes_and_metrics)} routes and metrics remain.")
            files = [(release.home / f"schemas/{name}.avsc").read_text() for name in ("FitResult", "JobMetrics")]
            assert _registered_by(today, registry, scratch)[JOB_SCHEMA_ID:] == files, "Other schemas are registered."
            print(f"Today's worker registers the files of the release's {len(registered)} schemas and no others.")


def _submit(program: Program, release: Program, job_id: str) -> object:
    examples = release.home / "examples"
    return program.json("submit", examples / "gasoline.csv", "--spec", examples / "gasoline.json",
                        "--job-id", job_id, "--wait", *KAFKA)


def _use_the_released_worker(release: Program, today: Program) -> Legacy:
    routes_and_metrics = names.routes_and_metrics(HTTP_PORT)
    # It waits for its schema, so only the offset metadata tells that the jobs after it are done.
    TOPICS.send_job("held", _framed_for_registry(release, "held"))
    TOPICS.send_job("junk", b"no job")
    result = _submit(release, release, "old-to-old")
    assert_same_fit(result, _submit(today, release, "new-to-old"), "today's submit to the released worker")
    assert TOPICS.keys("results") == ["junk", "new-to-old", "old-to-old"], TOPICS.keys("results")
    print("Today's submit works with the released worker.")
    return Legacy(routes_and_metrics, {name: TOPICS.read(name) for name in TOPIC_NAMES}, result,
                  release.run("dead-letters", *KAFKA))


def _framed_for_registry(release: Program, job_id: str) -> bytes:
    job = {"jobId": job_id, "spec": {"responses": ["y"]},
           "data": {"columns": ["x", "y"], "rows": [[float(x), float(x * x)] for x in range(9)]}}
    body = io.BytesIO()
    schema = avro.schema.parse((release.home / "schemas/FitJob.avsc").read_text())
    avro.io.DatumWriter(schema).write(job, avro.io.BinaryEncoder(body))
    return b"\0" + JOB_SCHEMA_ID.to_bytes(4, "big") + body.getvalue()


def _registered_by(program: Program, registry: Registry, scratch: Path) -> list[str]:
    with program.worker(scratch / "registering.log", SECOND_HTTP_PORT, *KAFKA, *REGISTRY,
                        "-X", "results.framing=registry", "-X", "topic.prefix=framed", "-X", "topic.partitions=1"):
        return list(registry.schemas)


def _released_clients_work(release: Program, today: Program, legacy: Legacy, scratch: Path) -> None:
    examples = release.home / "examples"
    result = _submit(release, release, "old-to-new")
    assert_same_fit(legacy.result, result, "the released submit to today's worker")
    model = scratch / "through-kafka.avro"
    assert release.json("result", "old-to-new", "-o", model, *KAFKA) == result
    assert_same_table(
        release.run("predict", model, examples / "gasoline.csv"),
        output(sys.executable, examples / "client.py", examples / "gasoline.csv", examples / "gasoline.json", SERVER),
        "the released Python client")
    classes = scratch / "classes"
    output("javac", "-proc:none", "-cp", release.libraries / "*", "-d", classes,
           examples / "java/src/main/java/example/Calibration.java", Path(__file__).with_name("Records.java"))
    java = ("java", "-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider",
            "-cp", f"{classes}:{today.libraries}/*")
    printed = output(*java, "example.Calibration", SERVER)
    assert printed.count("y is 9\n") == 2, printed
    record = scratch / "result.bin"
    record.write_bytes(dict(legacy.records["results"])["old-to-old"])
    printed = output(*java, "Records", SERVER, model, record)
    assert printed == "built: SUCCEEDED, 2 components; stored: old-to-new, old-to-old\n", printed
    print("The released command line, Python client and compiled Java programs work with today's worker.")


def _all_is_taken_over(today: Program, legacy: Legacy) -> None:
    wait_until(lambda: "held" in TOPICS.keys("results"), "the job that the released worker left open")
    assert today.json("result", "held", *KAFKA)["status"] == "SUCCEEDED"
    for name, records in legacy.records.items():
        assert records and TOPICS.read(name)[:len(records)] == records, f"Records of {name} are lost."
    for name in ("results", "metrics"):
        assert TOPICS.keys(name) == TOPICS.keys("jobs"), f"Not one of {name} per job: {TOPICS.keys(name)}"
        headers = {value[:10] for _, value in TOPICS.read(name)}
        assert headers == {legacy.records[name][0][1][:10]}, f"Some {name} are not in the released format."
    assert_kept(legacy.result, today.json("result", "old-to-old", *KAFKA), "the stored result", tolerance=0)
    assert_none_lost(set(legacy.dead_letters.split()), set(today.run("dead-letters", *KAFKA).split()),
                     "words in the list of dead letters")
    print("Today's worker takes over the broker's data and offsets, and repeats no job.")
