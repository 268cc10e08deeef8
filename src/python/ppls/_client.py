"""Sends jobs, follows them, and collects their models."""
import math
import numbers
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _fleet, _lookup, _once, _records, _staging, _tables, _training
from ._errors import PplsError, Unavailable
from ._kafka import Kafka, Message, Offsets, key
from ._lookup import JobRecord
from ._model import Model
from ._records import Record

_LONGEST_ID = 255
_RECHECK_SECONDS = 0.5


@dataclass(frozen=True)
class Status:
    """The state is QUEUED, RUNNING, SUCCEEDED, FAILED or UNKNOWN; progress runs from 0 to 1; code is a failure's."""

    job_id: str
    state: str
    progress: float = 0.0
    worker: str | None = None
    code: str | None = None


@dataclass(eq=False)
class Job:
    """A job that the broker has accepted. Sent is False if it already had the id, so that once=True sent nothing."""

    job_id: str
    _client: "Client" = field(repr=False)
    _origin: tuple[int, int] = field(repr=False)
    _results_from: Offsets = field(repr=False)
    _result: Record | None = field(default=None, repr=False)
    sent: bool = True

    def result(self, timeout: float | None = None) -> Model:
        """Waits for this job's model, even if others have its id. Raises JobFailed or TimeoutError."""
        list(self._client.as_completed([self], timeout))
        assert self._result is not None
        return Model(self._result)


class Client:
    """Not thread-safe. The config goes to confluent-kafka: TLS, SASL, or the workers' group.id if they changed it.

    It may also hold the settings data.stage, data.s3.endpoint, data.s3.region and message.max-bytes.
    """

    def __init__(self, bootstrap_servers: str = "127.0.0.1:9092", *, prefix: str = "ppls",
                 config: Mapping[str, Any] | None = None, format: int = 1) -> None:
        if format not in _records.FORMATS:
            raise PplsError(f"format is {format!r}. Use one of {_records.FORMATS}.")
        self._staging = _staging.Staging(config or {}, lambda: self._kafka.largest_message("jobs"))
        self._kafka = Kafka(bootstrap_servers, prefix, _staging.other_settings(config or {}))
        self._partitions = _fleet.PartitionChooser(self._kafka)
        self._format = format

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._kafka.close()

    def submit(self, data: Any, spec: Mapping[str, Any], *, y: Any = None, columns: Sequence[str] | None = None,
               job_id: str | None = None, labels: Mapping[str, str] | None = None,
               timeout_seconds: int | None = None, transfer_from: Any = None, transfer_to: Any = None,
               uri: str | None = None, sha256: str | None = None, once: bool = False, priority: int = 0) -> Job:
        """Takes a DataFrame, a dictionary of columns, or an array with its columns' names.

        With uri, the workers read a file instead, and data is the path of a local copy, or None if sha256 is given.
        The responses are named in the spec, or given separately as y. For a model of a second instrument,
        transfer_from and transfer_to hold scans of the same standards on the data's instrument and on that one.
        With once, nothing is sent if the id is queued, running or has succeeded, and that job is returned.
        Among the jobs that a worker holds, a higher priority starts first.
        """
        if once and job_id is None:
            raise PplsError("once=True tells jobs apart by their id. Give a job_id.")
        if not isinstance(priority, numbers.Integral) or not -1 << 31 <= int(priority) < 1 << 31:
            raise PplsError(f"priority is {priority!r:.40}. Give a whole number of up to nine digits.")
        job_id = str(uuid.uuid4()) if job_id is None else job_id
        # Workers count as Java does, where an emoji takes two characters.
        if not 0 < (length := len(job_id.encode("utf-16-le")) // 2) <= _LONGEST_ID:
            raise PplsError(f"job_id has {length} characters, counting an emoji as two. Use from 1 to {_LONGEST_ID}.")
        if source := _staging.by_uri(uri, sha256, data, y):
            checked = _records.conformed(dict(spec), _field("spec"), "spec")
        else:
            table, checked = _training.prepare(data, spec, y, columns)
            source = _tables.job_data(data, table, checked)
        job = {"jobId": job_id, "spec": checked, "data": source,
               "labels": {str(name): str(text) for name, text in labels.items()} if labels else None,
               "timeoutSeconds": _records.conformed(timeout_seconds, _field("timeoutSeconds"), "timeout_seconds")}
        if (transfer_from is None) != (transfer_to is None):
            raise PplsError("A transfer needs the standards' scans on both instruments. "
                            "Give both transfer_from and transfer_to.")
        if transfer_from is not None:
            job["tables"] = {role: _tables.job_data(scans, _tables.columns_of(scans, columns), {"responses": []})
                             for role, scans in (("transferFrom", transfer_from), ("transferTo", transfer_to))}
        # Only a worker can tell whether preprocessing must treat parts of a spectrum apart, which needs format 2.
        at_least = max(self._format, 2 if checked.get("preprocessing") else 1)
        value = _records.encode("FitJob", self._staging.fitted(job), _records.oldest_format("FitJob", job, at_least))
        return self._send(job_id, value, {"ppls.priority": str(int(priority))} if priority else {}, once)

    def as_completed(self, jobs: Iterable[Job], timeout: float | None = None) -> Iterator[Job]:
        """Yields each job when it has succeeded or failed. Raises TimeoutError if some take too long."""
        jobs = list(jobs)
        waiting = {job._origin: job for job in jobs if job._result is None}
        yield from [job for job in jobs if job._result is not None]
        if not waiting:
            return
        ids = {job.job_id for job in waiting.values()}
        deadline = _deadline(timeout)
        partitions = {number for job in waiting.values() for number in job._results_from}
        starts = {number: min(job._results_from.get(number, 0) for job in waiting.values())
                  for number in partitions or self._kafka.spans("results")}
        for record in self._kafka.follow("results", starts, deadline):
            if key(record) not in ids:
                continue
            result = _records.decode("FitResult", record.value())
            if job := waiting.pop((result["provenance"]["partition"], result["provenance"]["offset"]), None):
                job._result = result
                yield job
                if not waiting:
                    return
        raise TimeoutError(f"{len(waiting)} jobs have no result yet, first {next(iter(waiting.values())).job_id!r}. "
                           "They go on; wait again, or cancel them.")

    def result(self, job_id: str, timeout: float | None = None) -> Model:
        """Waits for the model of the last job sent under an id. Raises JobFailed or TimeoutError."""
        deadline = _deadline(timeout)
        while True:
            try:
                results_from, last = self._kafka.ends("results"), _lookup.last_job(self._kafka, job_id)
                if last is None:
                    raise PplsError(f"There is no job {job_id!r}. Check the id.")
                if last.metrics or not last.hidden:
                    return self._job(last, results_from, sent=False).result(deadline - time.monotonic())
            except Unavailable:
                # A client that has never been answered has more likely been given a wrong address.
                if not self._kafka.has_answered:
                    raise
            if time.monotonic() >= deadline:
                raise TimeoutError(f"Job {job_id!r} has no result yet, or Kafka does not answer. Wait again.")
            time.sleep(_RECHECK_SECONDS)

    def status(self, job_id: str) -> Status:
        """Returns the status of the last job sent under an id."""
        last = _lookup.last_job(self._kafka, job_id)
        if last is None:
            return Status(job_id, "UNKNOWN")
        if last.metrics and last.hidden:
            return Status(job_id, "RUNNING", 1.0, last.metrics["worker"])
        if last.metrics:
            return Status(job_id, last.metrics["status"], 1.0, last.metrics["worker"], last.metrics["errorCode"])
        for note in _fleet.worker_notes(self._kafka):
            for job in filter(last.is_named_by, note["jobs"]):
                return Status(job_id, "RUNNING", job["progress"], note["worker"])
        if _lookup.is_cancelled(self._kafka, last):
            return Status(job_id, "FAILED", 1.0, None, "CANCELLED")
        return Status(job_id, "QUEUED")

    def cancel(self, job_id: str) -> bool:
        """Makes every unfinished job of this id fail with CANCELLED, and returns whether there is one."""
        records = _lookup.unfinished(self._kafka, job_id)
        for record in records:
            self._kafka.require("cancels")
            self._kafka.send(Message("cancels", 0, job_id, _records.encode("JobCancel", {
                "jobId": job_id, "partition": record.partition, "offset": record.offset,
                "timestamp": record.timestamp})))
        return bool(records)

    def _send(self, job_id: str, value: bytes, headers: dict[str, str], once: bool) -> Job:
        def message() -> Message:
            return Message("jobs", self._partitions.next(), job_id, value, headers)

        results_from = self._kafka.ends("results")
        if once:
            job, sent = _once.send_once(self._kafka, job_id, message)
            return self._job(job, results_from, sent)
        plain = message()
        return Job(job_id, self, (plain.partition, self._kafka.send(plain)), results_from)

    def _job(self, job: JobRecord, results_from: Offsets, sent: bool) -> Job:
        """The offsets must have been taken before the job was found. A result that was not visible lies beyond them."""
        result = job.metrics and _lookup.stored_result(self._kafka, job, job.metrics["finishedAtMillis"])
        if job.metrics and not job.hidden and not result:
            raise PplsError(f"Job {job.job_id!r} has ended, but its result is no longer kept. Send it again.")
        return Job(job.job_id, self, job.origin, results_from, result, sent)


def _field(name: str) -> Any:
    return _records.schema("FitJob").fields_dict[name].type


def _deadline(timeout: float | None) -> float:
    return math.inf if timeout is None else time.monotonic() + timeout
