"""Reading and writing the topics under one prefix."""
import contextlib
import logging
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from confluent_kafka import Consumer, KafkaError, KafkaException, Producer, TopicPartition
from confluent_kafka.admin import AdminClient, ConfigResource

from ._errors import PplsError, Unavailable

Offsets = dict[int, int]
_TIMEOUT_SECONDS = 10
_STALL_SECONDS = 60
_TRANSACTION_SECONDS = 15

# The errors of a broker that is restarting, and those of a producer that another has fenced.
_PASSING = {KafkaError._TRANSPORT, KafkaError._ALL_BROKERS_DOWN, KafkaError._RESOLVE, KafkaError._TIMED_OUT,
            KafkaError._TIMED_OUT_QUEUE, KafkaError._WAIT_COORD, KafkaError._UNKNOWN_PARTITION,
            KafkaError.REQUEST_TIMED_OUT, KafkaError.LEADER_NOT_AVAILABLE, KafkaError.NOT_LEADER_FOR_PARTITION,
            KafkaError.OFFSET_NOT_AVAILABLE, KafkaError.NOT_COORDINATOR, KafkaError.COORDINATOR_NOT_AVAILABLE,
            KafkaError.COORDINATOR_LOAD_IN_PROGRESS, KafkaError._FENCED, KafkaError.PRODUCER_FENCED,
            KafkaError.INVALID_PRODUCER_EPOCH, KafkaError.INVALID_TXN_STATE, KafkaError.CONCURRENT_TRANSACTIONS}

# librdkafka would otherwise print each failed connection.
_LOG = logging.getLogger("ppls.kafka")
_LOG.addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Message:
    """A record to be sent."""

    topic: str
    partition: int
    key: str
    value: bytes
    headers: dict[str, str] = field(default_factory=dict)


class Kafka:
    """Topics are named without their prefix. Not thread-safe."""

    def __init__(self, servers: str, prefix: str, config: Mapping[str, Any]) -> None:
        self._servers, self._prefix = servers, prefix
        self._config = {"bootstrap.servers": servers, "logger": _LOG, **config}
        self._group = self._config.pop("group.id", f"{prefix}.workers")
        self.has_answered = False
        with self._translating_errors():
            self._consumer = self._new_consumer("read_committed")
            self._uncommitted = self._new_consumer("read_uncommitted")
            self._producer = self._new_producer({"message.timeout.ms": 60_000})

    def close(self) -> None:
        self._consumer.close()
        self._uncommitted.close()

    def spans(self, topic: str) -> dict[int, range]:
        """The offsets of each partition up to its first open transaction; empty if the topic is missing or barred."""
        with self._translating_errors():
            name = self._name(topic)
            metadata = self._consumer.list_topics(name, _TIMEOUT_SECONDS).topics[name]
            self.has_answered = True
            if metadata.error and metadata.error.code() in _PASSING:
                raise KafkaException(metadata.error)
            return {number: self._span(self._consumer, topic, number) for number in metadata.partitions}

    def ends(self, topic: str) -> Offsets:
        return {number: span.stop for number, span in self.spans(topic).items()}

    def since(self, topic: str, millis: int) -> dict[int, range]:
        """The offsets of each partition from a timestamp on."""
        spans = self.spans(topic)
        wanted = [TopicPartition(self._name(topic), number, max(0, millis)) for number in spans]
        with self._translating_errors():
            found = self._consumer.offsets_for_times(wanted, _TIMEOUT_SECONDS) if wanted else []
        return {at.partition: range(at.offset, spans[at.partition].stop) for at in found if at.offset >= 0}

    def first_timestamps(self, topic: str, spans: Mapping[int, range]) -> dict[int, int]:
        """The timestamp of the first record in each partition that has one."""
        first: dict[int, int] = {}
        for record in self.read(topic, {number: span[:64] for number, span in spans.items()}):
            first.setdefault(record.partition(), record.timestamp()[1])
        return first

    def unfinished(self) -> dict[int, range]:
        """The offsets of the jobs topic from each partition's oldest job without a result."""
        wanted = [TopicPartition(self._name("jobs"), number) for number in self.spans("jobs")]
        with self._translating_errors():
            # The other consumer would wait for a dead worker's transaction to end.
            committed = self._uncommitted.committed(wanted, _TIMEOUT_SECONDS) if wanted else []
        # The spans are taken last, so an offset beyond them can only be that of an earlier topic.
        spans = self.spans("jobs")
        return {at.partition: range(max(at.offset, span.start) if at.offset <= span.stop else span.start, span.stop)
                for at in committed for span in [spans[at.partition]]}

    def read(self, topic: str, spans: Mapping[int, range]) -> Iterator[Any]:
        """Yields the committed records at these offsets. Finish or drop the iterator before the next call."""
        return self._read(self._consumer, topic, spans)

    def hidden(self, topic: str, spans: Mapping[int, range]) -> Iterator[Any]:
        """Yields the records after these spans, which an open transaction hides. Some may end up aborted."""
        with self._translating_errors():
            rest = {number: range(span.stop, self._span(self._uncommitted, topic, number).stop)
                    for number, span in spans.items()}
        return self._read(self._uncommitted, topic, rest)

    def follow(self, topic: str, starts: Offsets, deadline: float) -> Iterator[Any]:
        """Yields the stored records, then new ones until the deadline. Other calls can be made meanwhile."""
        with contextlib.closing(self._new_consumer("read_committed")) as consumer:
            consumer.assign([TopicPartition(self._name(topic), *start) for start in starts.items()])
            behind = set(starts)
            while behind or time.monotonic() < deadline:
                record = consumer.poll(0.2)
                if record is None:
                    if time.monotonic() > deadline + _TIMEOUT_SECONDS:
                        return
                elif _is_end(record):
                    behind.discard(record.partition())
                elif not record.error():
                    yield record
                elif time.monotonic() > deadline:
                    return

    def send(self, message: Message) -> int:
        """Returns the record's offset, once the broker has it."""
        with self._translating_errors():
            return self._deliver(self._producer, message)

    def exclusive_sender(self, name: str) -> Callable[[Message], int]:
        """Fences every earlier sender of this name. The function sends one message, unless it is fenced in turn."""
        with self._translating_errors():
            producer = self._new_producer({"transactional.id": self._name(name),
                                           "transaction.timeout.ms": 1000 * _TRANSACTION_SECONDS})
            # A producer that knows no broker yet would pause before it looks for its coordinator.
            producer.list_topics(self._name("jobs"), _TIMEOUT_SECONDS)
            producer.init_transactions(2 * _TRANSACTION_SECONDS)

        def send(message: Message) -> int:
            with self._translating_errors():
                producer.begin_transaction()
                try:
                    offset = self._deliver(producer, message)
                except KafkaException:
                    # An open transaction would hold up the workers. This also raises the cause of a fatal error.
                    producer.abort_transaction(_TRANSACTION_SECONDS)
                    raise
                producer.commit_transaction(2 * _TRANSACTION_SECONDS)
                return offset

        return send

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

    def _span(self, consumer: Any, topic: str, number: int) -> range:
        return range(*consumer.get_watermark_offsets(TopicPartition(self._name(topic), number), _TIMEOUT_SECONDS))

    def _read(self, consumer: Any, topic: str, spans: Mapping[int, range]) -> Iterator[Any]:
        ends = {number: span.stop for number, span in spans.items() if span}
        consumer.assign([TopicPartition(self._name(topic), number, spans[number].start) for number in ends])
        last_read = time.monotonic()
        while ends:
            if time.monotonic() - last_read > _STALL_SECONDS:
                raise Unavailable(f"Reading {self._name(topic)} has stalled. Check Kafka, and this user's rights.")
            for record in consumer.consume(500, 0.01):
                if _is_end(record):
                    ends.pop(record.partition(), None)
                elif not record.error() and record.partition() in ends:
                    last_read = time.monotonic()
                    if record.offset() < ends[record.partition()]:
                        yield record
                    if record.offset() >= ends[record.partition()] - 1:
                        del ends[record.partition()]
        consumer.unassign()

    def _deliver(self, producer: Any, message: Message) -> int:
        outcome: list[tuple[Any, Any]] = []
        producer.produce(self._name(message.topic), message.value, message.key.encode(), message.partition,
                         headers=message.headers, on_delivery=lambda *delivery: outcome.append(delivery))
        while not outcome:
            producer.poll(0.2)
        error, record = outcome[0]
        if error:
            raise KafkaException(error)
        return int(record.offset())

    def _new_producer(self, defaults: Mapping[str, Any]) -> Any:
        return Producer({"enable.idempotence": True, "compression.type": "zstd", "linger.ms": 0,
                         "message.max.bytes": 64 << 20, **defaults, **self._config})

    def _new_consumer(self, isolation: str) -> Any:
        """The consumer has the workers' group id to read their offsets, but never joins the group or commits."""
        return Consumer({"fetch.wait.max.ms": 20, "queued.max.messages.kbytes": 16384, **self._config,
                         "group.id": self._group, "enable.auto.commit": False, "enable.auto.offset.store": False,
                         "isolation.level": isolation, "auto.offset.reset": "earliest",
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
            kind = Unavailable if error.code() in _PASSING else PplsError
            raise kind(f"Kafka at {self._servers} does not answer, or refuses: {error.str()}") from None


def _is_end(message: Any) -> bool:
    """Whether the message marks the end of a partition. Raises an error that will not pass."""
    error = message.error()
    if error and error.code() not in (KafkaError._PARTITION_EOF, *_PASSING):
        raise PplsError(f"Kafka refuses a read: {error.str()}")
    return bool(error and error.code() == KafkaError._PARTITION_EOF)


def key(record: Any) -> str:
    return bytes(record.key() or b"").decode(errors="replace")
