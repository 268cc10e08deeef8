package io.ppls.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.ppls.avro.FitResult;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.Status;
import io.ppls.cluster.Clients;
import io.ppls.cluster.MetricsIndex;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.ResultHeaders;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.records.Results;
import io.ppls.wire.Codec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/** Fills the results and metrics topics as workers would have, without fitting each job. */
public final class PastJobs {
  private PastJobs() {}

  /** Publishes failures with the ids PREFIX0, PREFIX1 and so on, sent at one millisecond each. */
  public static void publish(Topology kafka, String prefix, int count, long firstMillis) {
    kafka.createTopics();
    Codec<FitResult> results = Codec.results();
    Codec<JobMetrics> metrics = Codec.metrics();
    Topics topics = kafka.topics();
    try (KafkaProducer<byte[], byte[]> producer =
        new Clients(kafka.settings("kafka.linger.ms=20", "kafka.batch.size=100000")).producer()) {
      for (int i = 0; i < count; i++) {
        String id = prefix + i;
        long millis = firstMillis + i;
        FitResult result = Results.failed(id, new JobException(ErrorCode.TIMEOUT, "Too slow."));
        result.getProvenance().setPartition(0);
        result.getProvenance().setOffset((long) i);
        JobMetrics job =
            JobMetrics.newBuilder()
                .setJobId(id)
                .setStatus(Status.FAILED)
                .setErrorCode("TIMEOUT")
                .setWorker("past")
                .setTopic(topics.jobs())
                .setPartition(0)
                .setOffset((long) i)
                .setFinishedAtMillis(millis)
                .build();
        byte[] key = id.getBytes(UTF_8);
        List<Header> sent =
            List.of(new RecordHeader(ResultHeaders.SENT, Long.toString(millis).getBytes(UTF_8)));
        Future<?> unusedResult =
            producer.send(
                new ProducerRecord<>(
                    topics.results(), null, millis, key, results.encode(result), sent));
        Future<?> unusedMetrics =
            producer.send(
                new ProducerRecord<>(
                    topics.metrics(), null, millis, key, metrics.encode(job), sent));
      }
    }
  }

  /** Waits until a worker has indexed every complete block. */
  public static void awaitIndex(Topology kafka) {
    try (TopicReader reader = new TopicReader(kafka.settings())) {
      List<OffsetRange> metrics = reader.ranges(reader.partitions(kafka.topics().metrics()));
      await()
          .atMost(Topology.PATIENCE)
          .pollInterval(Duration.ofMillis(300))
          .until(
              () -> {
                MetricsIndex index = MetricsIndex.read(reader, kafka.topics(), metrics);
                return metrics.stream()
                    .map(all -> all.within(0, all.to() - all.to() % MetricsIndex.BLOCK))
                    .allMatch(complete -> complete.size() == 0 || index.has(complete));
              });
    }
  }
}
