package io.ppls.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(TestKafka.class)
class ClientsIT {
  @RepeatedTest(5)
  void manyBatchesReachATopicWhosePartitionsAreStillGettingTheirLeader(Topology kafka) {
    kafka.set("topic.partitions=8", "kafka.batch.size=100");
    kafka.set("kafka.request.timeout.ms=5000", "kafka.delivery.timeout.ms=10000");
    try (Admin admin = kafka.clients().admin();
        KafkaProducer<byte[], byte[]> producer = kafka.clients().producer()) {
      kafka.topics().createMissing(admin, List.of(kafka.topics().jobs()));
      IntStream.range(0, 100)
          .mapToObj(i -> producer.send(kafka.record("job-" + i, new byte[400])))
          .toList()
          .forEach(Futures::get);
    }

    assertThat(kafka.read(kafka.topics().jobs())).hasSize(100);
  }
}
