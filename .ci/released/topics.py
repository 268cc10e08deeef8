"""The topics as any Kafka client sees them. Each has one partition here."""
from dataclasses import dataclass

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, Producer, TopicPartition

from program import PATIENCE_SECONDS


@dataclass(frozen=True)
class Topics:
    server: str

    def send_job(self, key: str, value: bytes) -> None:
        producer = Producer({"bootstrap.servers": self.server})
        producer.produce("ppls.jobs", value, key)
        assert producer.flush(PATIENCE_SECONDS) == 0, f"Kafka did not take {key}."

    def read(self, name: str) -> list[tuple[str, bytes]]:
        consumer = Consumer({"bootstrap.servers": self.server, "group.id": "reader", "enable.auto.commit": False,
                             "isolation.level": "read_committed", "enable.partition.eof": True,
                             "fetch.wait.max.ms": 10})
        try:
            consumer.assign([TopicPartition(f"ppls.{name}", 0, OFFSET_BEGINNING)])
            records = []
            while (record := consumer.poll(PATIENCE_SECONDS)) is not None and record.error() is None:
                records.append((record.key().decode(), record.value()))
            assert record is not None and record.error().code() == KafkaError._PARTITION_EOF, f"Cannot read {name}."
            return records
        finally:
            consumer.close()

    def keys(self, name: str) -> list[str]:
        return sorted(key for key, _ in self.read(name))
