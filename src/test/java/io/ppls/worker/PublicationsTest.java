package io.ppls.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.Ppls;
import io.ppls.avro.FitResult;
import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.Settings;
import io.ppls.cluster.Topics;
import io.ppls.format.Format;
import io.ppls.testing.Jobs;
import io.ppls.wire.Codec;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Task;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PublicationsTest {
  private final Topics topics = new Topics(new Settings(Map.of()));
  private final Publications publications = new Publications(topics, "worker", null, Clock.SYSTEM);
  private final Task task =
      new Task(
          new Ledger(
              new TopicPartition(topics.jobs(), 0), Checkpoint.at(0), "worker", "fedcba9876543210"),
          new ConsumerRecord<>(topics.jobs(), 0, 0, null, null),
          0,
          Clock.SYSTEM);

  @ParameterizedTest
  @CsvSource({"ONE,", "TWO, 3"})
  void metricsHaveTheFallbacksIfTheirFormatDoes(Format format, Long expected) {
    FitResult result = Ppls.fit(Jobs.quick("job"));
    result.getProvenance().setFallbacks(3L);

    List<ProducerRecord<byte[], byte[]>> records =
        publications.records(publications.of(task, format, result, 0));

    assertThat(Codec.metrics().decode(records.get(1).value()).getFallbacks()).isEqualTo(expected);
  }
}
