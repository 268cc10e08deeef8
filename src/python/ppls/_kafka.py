"""Reading and writing the topics under one prefix."""
import contextlib
import logging
import time
from collections.abc import Iterator, Mapping
from typing import Any

from confluent_kafka import Consumer, KafkaError, KafkaException, Producer, TopicPartition
from confluent_kafka.admin import AdminClient, ConfigResource

from ._errors import PplsError

Offsets = dict[int, int]
_TIMEOUT_SECONDS = 10
_STALL_SECONDS = 60

# librdkafka would otherwise print each failed connection.
_LOG = logging.getLogger("ppls.kafka")
_LOG.addHandler(logging.NullHandler())


class Kafka:
    """Topics are named without their prefix. Not thread-safe."""

    def __init__(self, servers: str, prefix: str, config: Mapping[str, Any]) -> None:
        self._servers, self._prefix = servers, prefix
        self._config = {"bootstrap.servers": servers, "logger": _LOG, **config}
        self._group = self._config.pop("group.id", f"{prefix}.workers")
        with self._translating_errors():
            self._consumer = self._new_consumer()
            self._producer = Producer({"enable.idempotence": True, "compression.type": "zstd", "linger.ms": 0,
                                       "message.max.bytes": 64 << 20, "message.timeout.ms": 60_000, **self._config})

    def close(self) -> None:
        self._consumer.close()

    def spans(self, topic: str) -> dict[int, range]:
        """The offsets of each partition; empty if the topic is missing or may not be read."""
        with self._translating_errors():
            name = self._name(topic)
            return {number: range(*self._consumer.get_watermark_offsets(TopicPartition(name, number), _TIMEOUT_SECONDS))
                    for number in self._consumer.list_topics(name, _TIMEOUT_SECONDS).topics[name].partitions}

    def ends(self, topic: str) -> Offsets:
        return {number: span.stop for number, span in self.spans(topic).items()}

    def since(self, topic: str, millis: int) -> dict[int, range]:
        """The offsets of each partition from a timestamp on."""
        spans = self.spans(topic)
        wanted = [TopicPartition(self._name(topic), number, max(0, millis)) for number in spans]
        with self._translating_errors():
            found = self._consumer.offsets_for_times(wanted, _TIMEOUT_SECONDS) if wanted else []
        return {at.partition: range(at.offset, spans[at.partition].stop) for at in found if at.offset >= 0}

    def unfinished(self) -> dict[int, range]:
        """The offsets of the jobs topic from each partition's oldest job without a result."""
        spans = self.spans("jobs")
        wanted = [TopicPartition(self._name("jobs"), number) for number in spans]
        with self._translating_errors():
            committed = self._consumer.committed(wanted, _TIMEOUT_SECONDS) if wanted else []
        return {at.partition: range(max(at.offset, span.start) if at.offset <= span.stop else span.start, span.stop)
                for at in committed for span in [spans[at.partition]]}

    def read(self, topic: str, spans: Mapping[int, range]) -> Iterator[Any]:
        """Yields the committed records at these offsets. Finish or drop the iterator before the next call."""
        ends = {number: span.stop for number, span in spans.items() if span}
        self._consumer.assign([TopicPartition(self._name(topic), number, spans[number].start) for number in ends])
        last_read = time.monotonic()
        while ends:
            if time.monotonic() - last_read > _STALL_SECONDS:
                raise PplsError(f"Reading {self._name(topic)} has stalled. Check Kafka, and this user's rights.")
            for record in self._consumer.consume(500, 0.01):
                last_read = time.monotonic()
                if _is_record(record) and record.offset() < ends.get(record.partition(), 0):
                    yield record
                if record.error() or record.offset() >= ends.get(record.partition(), 0) - 1:
                    ends.pop(record.partition(), None)
        self._consumer.unassign()

    def follow(self, topic: str, starts: Offsets, deadline: float) -> Iterator[Any]:
        """Yields the stored records, then new ones until the deadline. Other calls can be made meanwhile."""
        with contextlib.closing(self._new_consumer()) as consumer:
            consumer.assign([TopicPartition(self._name(topic), *start) for start in starts.items()])
            behind = set(starts)
            while behind or time.monotonic() < deadline:
                record = consumer.poll(0.2)
                if record is not None and _is_record(record):
                    yield record
                elif record is not None:
                    behind.discard(record.partition())
                elif time.monotonic() > deadline + _TIMEOUT_SECONDS:
                    return

    def send(self, topic: str, partition: int, key: str, value: bytes) -> int:
        """Returns the record's offset, once the broker has it."""
        outcome: list[tuple[Any, Any]] = []
        with self._translating_errors():
            self._producer.produce(self._name(topic), value, key.encode(), partition,
                                   on_delivery=lambda *delivery: outcome.append(delivery))
            while not outcome:
                self._producer.poll(0.2)
            error, record = outcome[0]
            if error:
                raise KafkaException(error)
        return int(record.offset())

    def largest_message(self, topic: str) -> int | None:
        """The topic's max.message.bytes, or None if this user may not know it."""
        admin, resource = AdminClient(self._config), ConfigResource("topic", self._name(topic))
        try:
            answer = admin.describe_configs([resource], request_timeout=_TIMEOUT_SECONDS)[resource]
            return int(answer.result()["max.message.bytes"].value)
        except (KafkaException, KeyError):
            return None

    def require(self, topic: str) -> None:
        if not self.spans(topic):
            raise PplsError(f"There is no topic {self._name(topic)}. Start a worker first, or check the prefix.")

    def _name(self, topic: str) -> str:
        return f"{self._prefix}.{topic}"

    def _new_consumer(self) -> Any:
        """The consumer has the workers' group id to read their offsets, but never joins the group or commits."""
        return Consumer({"fetch.wait.max.ms": 20, "queued.max.messages.kbytes": 16384, **self._config,
                         "group.id": self._group, "enable.auto.commit": False, "enable.auto.offset.store": False,
                         "isolation.level": "read_committed", "auto.offset.reset": "earliest",
                         "enable.partition.eof": True, "allow.auto.create.topics": False})

    @contextlib.contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except KafkaException as fault:
            error = fault.args[0]
            if error.code() == KafkaError.MSG_SIZE_TOO_LARGE:
                raise PplsError("The job is too large for one message. "
                                "Set data.stage in the client's config, or name a file by its uri.") from None
            raise PplsError(f"Kafka at {self._servers} does not answer, or refuses: {error.str()}") from None


def _is_record(message: Any) -> bool:
    error = message.error()
    if error and error.code() != KafkaError._PARTITION_EOF:
        raise PplsError(f"Kafka refuses a read: {error.str()}")
    return not error


def key(record: Any) -> str:
    return bytes(record.key() or b"").decode(errors="replace")
