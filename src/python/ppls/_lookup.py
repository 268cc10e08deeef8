"""Finds the job that an id stands for. The small records of the metrics topic say which jobs have finished."""
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from . import _index, _records
from ._kafka import Kafka, key
from ._records import Record

_SENT_HEADER = "ppls.origin.timestamp"
# A job can seem to be published, or cancelled, this long before it was sent, because clocks differ.
_CLOCK_MILLIS = 60_000
_CANCEL_CLOCK_MILLIS = 3_600_000
# A worker's or sender's transaction ends within this time, unless its process has died.
_TRANSACTION_SECONDS = 2


@dataclass(frozen=True)
class JobRecord:
    """A job on the jobs topic, and its metrics if a worker has written them."""

    job_id: str
    partition: int
    offset: int
    timestamp: int
    metrics: Record | None = None
    # Workers of formats 1 and 2 do not pass the timestamp on, so it is estimated from the metrics.
    estimated: bool = False
    # An open transaction hides the job's result, or the job itself, which may yet be aborted.
    hidden: bool = False

    @property
    def origin(self) -> tuple[int, int]:
        return self.partition, self.offset

    def is_named_by(self, record: Record | None) -> bool:
        return record is not None and (record["partition"], record["offset"]) == self.origin


def last_job(kafka: Kafka, job_id: str) -> JobRecord | None:
    """The job that was sent last under an id."""
    patience = time.monotonic() + _TRANSACTION_SECONDS
    while (job := _look(kafka, job_id)) and job.hidden and time.monotonic() < patience:
        time.sleep(0.05)
    return job


def unfinished(kafka: Kafka, job_id: str) -> list[JobRecord]:
    """The jobs of an id that have no result yet."""
    sent = _beyond_offsets(kafka, job_id)
    if not sent:
        return []
    recent = kafka.since("metrics", min(job.timestamp for job in sent) - _CANCEL_CLOCK_MILLIS)
    done = {job.origin for job in _finished(kafka.read("metrics", recent), job_id)}
    return [job for job in sent if job.origin not in done]


def is_cancelled(kafka: Kafka, job: JobRecord) -> bool:
    requests = [_records.decode("JobCancel", record.value())
                for record in kafka.read("cancels", kafka.since("cancels", job.timestamp - _CANCEL_CLOCK_MILLIS))
                if key(record) == job.job_id and _records.is_current("JobCancel", record.value())]
    return any(job.is_named_by(request) and request["timestamp"] == job.timestamp for request in requests)


def stored_result(kafka: Kafka, job: JobRecord, finished_millis: int) -> Record | None:
    """None if retention has removed the result, or if a transaction hides it."""
    later = kafka.since("results", finished_millis + 600_000)
    near = {number: range(span.start, later[number].start if number in later else span.stop)
            for number, span in kafka.since("results", finished_millis - 1000).items()}
    results = (_records.decode("FitResult", record.value()) for record in kafka.read("results", near)
               if key(record) == job.job_id and _sent_millis(record) in (None, job.timestamp))
    return next((result for result in results if job.is_named_by(result["provenance"])), None)


def _look(kafka: Kafka, job_id: str) -> JobRecord | None:
    """The jobs topic is read first. A job that it leaves out has written its metrics by then."""
    sent = _last(_beyond_offsets(kafka, job_id))
    results, metrics = kafka.spans("results"), kafka.spans("metrics")
    hidden = [replace(job, hidden=True) for job in _finished(kafka.hidden("metrics", metrics), job_id)]
    done = _last([*hidden, *_search(kafka, job_id, metrics)])
    if done is None or sent and (sent.origin != done.origin if done.estimated else _order(sent) > _order(done)):
        return sent
    result_is_hidden = any(done.is_named_by(_records.decode("FitResult", record.value())["provenance"])
                           for record in kafka.hidden("results", results) if key(record) == job_id)
    return replace(done, hidden=done.hidden or result_is_hidden)


def _beyond_offsets(kafka: Kafka, job_id: str) -> list[JobRecord]:
    """Besides the unfinished jobs, these include those that have overtaken a slow one."""
    spans = kafka.unfinished()
    return [JobRecord(job_id, record.partition(), record.offset(), record.timestamp()[1], hidden=hidden)
            for hidden, read in ((False, kafka.read), (True, kafka.hidden))
            for record in read("jobs", spans) if key(record) == job_id]


def _search(kafka: Kafka, job_id: str, spans: dict[int, range]) -> list[JobRecord]:
    """Searches backwards. A job can be published before one that was sent earlier, but not before that was sent."""
    found: list[JobRecord] = []
    parts = _index.parts_with(kafka, job_id, spans)
    while parts := {number: rest for number, rest in parts.items() if rest}:
        records = list(kafka.read("metrics", {number: rest.pop() for number, rest in parts.items()}))
        found += _finished(records, job_id)
        if (last := _last(found)) and last.metrics:
            enough = min(last.timestamp, last.metrics["finishedAtMillis"]) - _CLOCK_MILLIS
            for number in {record.partition() for record in records if record.timestamp()[1] < enough}:
                del parts[number]
    return found


def _finished(records: Iterable[Any], job_id: str) -> list[JobRecord]:
    jobs = []
    for record in records:
        if key(record) == job_id:
            metrics, sent = _records.decode("JobMetrics", record.value()), _sent_millis(record)
            took = sum(metrics[stage] for stage in ("queueMillis", "readMillis", "fitMillis"))
            timestamp = metrics["finishedAtMillis"] - int(took) if sent is None else sent
            jobs.append(JobRecord(job_id, metrics["partition"], metrics["offset"], timestamp, metrics, sent is None))
    return jobs


def _sent_millis(record: Any) -> int | None:
    text = dict(record.headers() or ()).get(_SENT_HEADER) or b""
    return int(text) if text.isdigit() else None


def _last(jobs: list[JobRecord]) -> JobRecord | None:
    return max(jobs, key=_order) if jobs else None


def _order(job: JobRecord) -> tuple[int, int, int]:
    return job.timestamp, job.partition, job.offset
