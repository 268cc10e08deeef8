"""Finds jobs by id. The small records of the metrics topic serve as an index to the large results."""
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from . import _records
from ._kafka import Kafka, key
from ._records import Record

_FIRST_WINDOW = 256


@dataclass(frozen=True)
class JobRecord:
    """Where and when a job was written to the jobs topic."""

    job_id: str
    partition: int
    offset: int
    timestamp: int

    def is_named_by(self, origin: Record | None) -> bool:
        return origin is not None and (origin["partition"], origin["offset"]) == (self.partition, self.offset)


def unfinished(kafka: Kafka, ids: Collection[str]) -> list[JobRecord]:
    """The records of these ids that have no result yet, oldest first."""
    sent = [JobRecord(key(record), record.partition(), record.offset(), record.timestamp()[1])
            for record in kafka.read("jobs", kafka.unfinished()) if key(record) in ids]
    if not sent:
        return []
    # Jobs that have overtaken a slow one lie beyond the committed offset too. The hour allows for clocks that differ.
    recent = kafka.since("metrics", min(job.timestamp for job in sent) - 3_600_000)
    done = {(metrics["partition"], metrics["offset"]) for record in kafka.read("metrics", recent) if key(record) in ids
            for metrics in [_records.decode("JobMetrics", record.value())]}
    return sorted((job for job in sent if (job.partition, job.offset) not in done),
                  key=lambda job: job.timestamp)


def finished(kafka: Kafka, ids: Collection[str]) -> dict[str, Record]:
    """The newest JobMetrics of each id that has any, searched backwards in growing windows."""
    found: dict[str, Any] = {}
    rest, window = kafka.spans("metrics"), _FIRST_WINDOW
    while len(found) < len(ids) and any(rest.values()):
        newer = set(found)
        for record in kafka.read("metrics", {number: span[-window:] for number, span in rest.items()}):
            if key(record) in ids and key(record) not in newer:
                found[key(record)] = record
        rest, window = {number: span[:-window] for number, span in rest.items()}, 16 * window
    return {job_id: _records.decode("JobMetrics", record.value()) for job_id, record in found.items()}


def stored_result(kafka: Kafka, metrics: Record) -> Record | None:
    """The result that was published with these metrics; None if retention has removed it."""
    job = JobRecord(metrics["jobId"], metrics["partition"], metrics["offset"], 0)
    later = kafka.since("results", metrics["finishedAtMillis"] + 600_000)
    near = {number: range(span.start, later[number].start if number in later else span.stop)
            for number, span in kafka.since("results", metrics["finishedAtMillis"] - 1000).items()}
    results = (_records.decode("FitResult", record.value()) for record in kafka.read("results", near)
               if key(record) == job.job_id)
    return next((result for result in results if job.is_named_by(result["provenance"])), None)
