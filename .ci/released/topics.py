"""The topics as any Kafka client sees them. Each has one partition here."""
from dataclasses import dataclass

from confluent_kafka import Consumer, KafkaError, Producer, TopicPartition

from program import PATIENCE_SECONDS, wait_until


@dataclass(frozen=True)
class Message:
    key: str
    value: bytes
    headers: dict[str, bytes]


@dataclass(frozen=True)
class Topics:
    server: str
    registry_url: str
    prefix: str = "ppls"

    @property
    def flags(self) -> tuple[str, ...]:
        """Those that point a command at these topics."""
        return ("--bootstrap-server", self.server, "-X", f"topic.prefix={self.prefix}", "-X", "topic.partitions=1",
                "-X", f"registry.url={self.registry_url}")

    def send_job(self, key: str, value: bytes) -> None:
        producer = Producer({"bootstrap.servers": self.server})
        producer.produce(f"{self.prefix}.jobs", value, key)
        assert producer.flush(PATIENCE_SECONDS) == 0, f"Kafka did not take {key}."

    def read(self, name: str) -> list[Message]:
        consumer = Consumer({"bootstrap.servers": self.server, "group.id": "reader", "enable.auto.commit": False,
                             "isolation.level": "read_committed", "enable.partition.eof": True,
                             "fetch.wait.max.ms": 10})
        try:
            # A consumer that has to look up the leader or the first offset pauses for half a second.
            consumer.list_topics(f"{self.prefix}.{name}", PATIENCE_SECONDS)
            consumer.assign([TopicPartition(f"{self.prefix}.{name}", 0, 0)])
            messages = []
            while (record := consumer.poll(PATIENCE_SECONDS)) is not None and record.error() is None:
                messages.append(Message(record.key().decode(), record.value(), dict(record.headers() or [])))
            assert record is not None and record.error().code() == KafkaError._PARTITION_EOF, f"Cannot read {name}."
            return messages
        finally:
            consumer.close()

    def keys(self, name: str) -> list[str]:
        return sorted(message.key for message in self.read(name))

    def newest(self, name: str, key: str) -> Message:
        """Waits for the first, if there is none."""
        wait_until(lambda: key in self.keys(name), f"a record of {name} for {key}")
        return [message for message in self.read(name) if message.key == key][-1]

    def assert_one_answer_per_job(self) -> None:
        for name in ("results", "metrics"):
            # The topics of one transaction can show it a moment apart.
            wait_until(lambda: len(self.keys(name)) >= len(self.keys("jobs")), f"the {name} of all jobs")
            assert self.keys(name) == self.keys("jobs"), f"Not one of {name} per job: {self.keys(name)}"
