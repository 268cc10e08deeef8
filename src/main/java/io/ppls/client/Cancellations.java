package io.ppls.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.avro.JobCancel;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.JobRecordId;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.wire.Codec;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.AuthorizationException;

/** Writes and reads the requests to cancel jobs. */
record Cancellations(Settings settings, Admin admin, TopicReader reader) {
  /** A cancellation can seem this much older than its job, because clocks differ. */
  private static final Duration CLOCK_ALLOWANCE = Duration.ofHours(1);

  void send(List<Backlog.Job> jobs) {
    Topics topics = new Topics(settings);
    topics.createMissing(admin, List.of(topics.cancels()));
    try (KafkaProducer<byte[], byte[]> producer = new Clients(settings).producer()) {
      jobs.stream()
          .map(job -> producer.send(cancellation(topics, job)))
          .toList()
          .forEach(Futures::get);
    }
  }

  /** Those of the jobs that a user has cancelled, or none if this user may not read that. */
  Set<Backlog.Job> among(List<Backlog.Job> jobs) {
    OptionalLong oldest = jobs.stream().mapToLong(job -> job.recordId().timestamp()).min();
    if (oldest.isEmpty()) {
      return Set.of();
    }
    Codec<JobCancel> codec = Codec.cancels();
    Set<JobRecordId> cancelled = new HashSet<>();
    try {
      for (OffsetRange range :
          reader.ranges(reader.visiblePartitions(new Topics(settings).cancels()))) {
        long from =
            reader
                .offsetAt(range.partition(), oldest.getAsLong() - CLOCK_ALLOWANCE.toMillis())
                .orElse(range.to());
        reader.read(
            range.within(from, range.to()),
            record ->
                codec.decodeIfKnown(record.value()).map(JobRecordId::of).ifPresent(cancelled::add));
      }
    } catch (AuthorizationException hidden) {
      return Set.of();
    }
    return jobs.stream()
        .filter(job -> cancelled.contains(job.recordId()))
        .collect(Collectors.toSet());
  }

  private static ProducerRecord<byte[], byte[]> cancellation(Topics topics, Backlog.Job job) {
    JobRecordId at = job.recordId();
    JobCancel cancel = new JobCancel(job.id(), at.partition(), at.offset(), at.timestamp());
    return new ProducerRecord<>(
        topics.cancels(), 0, job.id().getBytes(UTF_8), Codec.cancels().encode(cancel));
  }
}
