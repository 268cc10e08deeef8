"""Reads the workers' progress notes, and uses them to balance new jobs."""
import random
import time

from . import _records
from ._kafka import Kafka, key
from ._records import Record

_WORKER_TIMEOUT_MILLIS = 10_000
_REFRESH_SECONDS = 2


def worker_notes(kafka: Kafka) -> list[Record]:
    """The latest note of each live worker."""
    recent = kafka.since("progress", int(1000 * time.time()) - _WORKER_TIMEOUT_MILLIS)
    latest = {key(record): record.value() for record in kafka.read("progress", recent)}
    known = [_records.decode("WorkerNote", note) for note in latest.values() if _records.is_current("WorkerNote", note)]
    return [note for note in known if note["phase"] != "STOPPED"]


class PartitionChooser:
    """Finds the worker with the fewest unfinished jobs, and chooses its partition with the fewest."""

    def __init__(self, kafka: Kafka) -> None:
        self._kafka = kafka
        self._backlogs: list[dict[int, int]] = []
        self._read_at = 0.0

    def next(self) -> int:
        if not self._backlogs or time.monotonic() - self._read_at > _REFRESH_SECONDS:
            self._backlogs, self._read_at = self._read_backlogs(), time.monotonic()
        # Ties are broken at random, or senders that start together would all choose alike.
        backlog = min(self._backlogs, key=lambda own: (sum(own.values()), random.random()))
        partition = min(backlog, key=lambda number: (backlog[number], random.random()))
        backlog[partition] += 1
        return partition

    def _read_backlogs(self) -> list[dict[int, int]]:
        self._kafka.require("jobs")
        workers, ends = worker_notes(self._kafka), self._kafka.ends("jobs")
        known = [{own["partition"]: max(0, ends.get(own["partition"], 0) - own["done"]) for own in note["partitions"]}
                 for note in workers if note["partitions"]]
        if sorted(number for own in known for number in own) == sorted(ends):
            return known
        # While some partition has no worker, jobs go round-robin, by the number of jobs sent so far.
        return [{number: int(number != sum(ends.values()) % len(ends))} for number in ends]
