"""Sends a job unless its id is queued, running or has succeeded.

Senders of one id share a transactional id. Each starts its producer, which fences the others and ends their
transactions, and only then looks for the job. So a sender that commits has seen every job committed before.
"""
import hashlib
import random
import time
from collections.abc import Callable

from . import _lookup
from ._errors import PplsError, Unavailable
from ._kafka import Kafka, Message
from ._lookup import JobRecord

# This outlasts the transaction of a sender or worker that has died.
_PATIENCE_SECONDS = 120
_LONGEST_PAUSE_SECONDS = 5


def send_once(kafka: Kafka, job_id: str, make_message: Callable[[], Message]) -> tuple[JobRecord, bool]:
    """Returns the one job, and whether this call sent it."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    failed = _last(kafka, job_id, deadline)
    if failed and _stands(kafka, failed):
        return failed, False

    def rival() -> JobRecord | None:
        """A rival's job counts even if it has failed already, as the senders raced for one job."""
        job = _last(kafka, job_id, deadline)
        return None if job is None or failed and job.origin == failed.origin else job

    message, pause = make_message(), 0.0
    while True:
        try:
            # Looking first spares a rival that is about to commit from being fenced.
            if pause and (job := rival()):
                return job, False
            send = kafka.exclusive_sender(f"once.{hashlib.sha256(job_id.encode()).hexdigest()}")
            if job := rival():
                return job, False
            return JobRecord(job_id, message.partition, send(message), 0), True
        except Unavailable:
            if time.monotonic() > deadline:
                raise
            pause = min(2 * pause or 0.5, _LONGEST_PAUSE_SECONDS)
            time.sleep(random.uniform(pause, 2 * pause))


def _last(kafka: Kafka, job_id: str, deadline: float) -> JobRecord | None:
    """Waits for as long as a transaction leaves in doubt whether the job exists, or how it ended."""
    while (job := _lookup.last_job(kafka, job_id)) and job.hidden and not _stands(kafka, job):
        if time.monotonic() > deadline:
            raise PplsError(f"An open transaction hides the last job sent as {job_id!r}, so nothing was sent. "
                            "Try again, and see docs/guarantee.md if it hangs.")
    return job


def _stands(kafka: Kafka, job: JobRecord) -> bool:
    """Whether the job is certain to exist, and has neither failed nor been cancelled."""
    if job.metrics:
        return bool(job.metrics["status"] == "SUCCEEDED")
    return not job.hidden and not _lookup.is_cancelled(kafka, job)
