"""Reads the index topic, whose Bloom filters say which blocks of the metrics topic may hold an id."""
import hashlib
import struct
from collections import defaultdict

from . import _records
from ._kafka import Kafka
from ._records import Record

_BLOCK = 2048


def parts_with(kafka: Kafka, job_id: str, spans: dict[int, range]) -> dict[int, list[range]]:
    """The parts of each partition of the metrics that may hold an id, oldest first. None is larger than a block."""
    words = struct.unpack(">8I", hashlib.sha256(job_id.encode()).digest())
    ruled_out = defaultdict(set)
    for block in _blocks(kafka, spans):
        bits = block["filter"]
        if not all(bits[bit // 8] >> bit % 8 & 1 for bit in (word % (8 * len(bits)) for word in words)):
            ruled_out[block["partition"]].add(block["end"])
    return {number: [range(max(span.start, end - _BLOCK), min(span.stop, end))
                     for end in range((span.start // _BLOCK + 1) * _BLOCK, span.stop + _BLOCK, _BLOCK)
                     if end > span.stop or end not in ruled_out[number]]
            for number, span in spans.items()}


def _blocks(kafka: Kafka, spans: dict[int, range]) -> list[Record]:
    """Leaves out the blocks of an earlier metrics topic of the same name."""
    if all(span.stop < _BLOCK for span in spans.values()):
        return []
    first_millis = kafka.first_timestamps("metrics", spans)
    blocks = [_records.decode("MetricsBlock", record.value()) for record in kafka.read("index", kafka.spans("index"))
              if _records.is_current("MetricsBlock", record.value())]
    return [block for block in blocks if block["writtenMillis"] >= first_millis.get(block["partition"], float("inf"))]
