"""With results framed for a Schema Registry, today's worker and the released one can stand in for each other."""
import dataclasses
from typing import Any

from likeness import assert_same_fit
from program import Program, Release
from records import decode, schema_text, small_job
from registry import Registry
from topics import Topics

# The registry is away for this id until today's worker has stopped.
HELD_SCHEMA_ID = 2000
FRAMING = ("-X", "results.framing=registry")


def is_the_released_one(releases: list[Release], today: Program, registry: Registry, plain_topics: Topics) -> None:
    """Today's worker goes first, so the released one also has to read its offsets, as in a rolling upgrade."""
    release, topics = releases[-1], dataclasses.replace(plain_topics, prefix="framed")
    with today.worker(*topics.flags, *FRAMING):
        topics.send_job("held", small_job(release, "held", HELD_SCHEMA_ID))
        new = _results("today", releases, registry, topics)
    registered = set(registry.registrations)
    registry.registrations.clear()
    registry.schemas[HELD_SCHEMA_ID] = schema_text(release, "FitJob")
    with release.worker(*topics.flags, *FRAMING):
        old = _results("released", releases, registry, topics)
        topics.assert_one_answer_per_job()
    assert registered == registry.registrations, "Today's worker registers other subjects or schemas."
    for each, before, now in zip(releases, old, new):
        assert_same_fit(before, now, f"a job of {each.name}, framed for the registry")
        assert_same_fit(release.json("result", f"today-{each.format}", *topics.flags),
                        today.json("result", f"released-{each.format}", *topics.flags), "each other's framed results")
    print(f"Today's worker registers the same {len(registered)} schemas as {release.name}, frames its results alike, "
          "and leaves offsets that it can take over.")


def _results(worker: str, releases: list[Release], registry: Registry, topics: Topics) -> list[Any]:
    """Of one job in each format. The result and its metrics must name that format's own files."""
    results = []
    for release in releases:
        job_id = f"{worker}-{release.format}"
        topics.send_job(job_id, small_job(release, job_id, registry.add(schema_text(release, "FitJob"))))
        for topic, name in (("metrics", "JobMetrics"), ("results", "FitResult")):
            value, schema = topics.newest(topic, job_id).value, schema_text(release, name)
            assert value[0] == 0 and registry.schemas.get(int.from_bytes(value[1:5], "big")) == schema, \
                f"The record of {topic} for {job_id} does not name the schema of {release.name}."
            record = decode(schema, value[5:])
        results.append(record)
    return results
