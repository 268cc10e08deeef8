package io.ppls.client;

import static io.ppls.error.ErrorCode.LIMIT_EXCEEDED;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.avro.FitJob;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.JobHeaders;
import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.format.Format;
import io.ppls.job.JobEnvelope;
import io.ppls.job.JobRunner;
import io.ppls.wire.Codec;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.header.Header;

/** Puts records on the jobs topic, creating the topics if no worker has yet. */
public final class JobSender implements AutoCloseable {
  /** Timestamps order the jobs, so no job may share one with the job that was sent before it. */
  private static final Duration TIMESTAMP_STEP = Duration.ofMillis(1);

  private final Codec<FitJob> codec = Codec.jobs();

  private final Settings settings;
  private final Format leastFormat;
  private final Topics topics;
  private final Staging staging;
  private final JobPartitioner partitioner;
  private final KafkaProducer<byte[], byte[]> producer;

  private volatile long lastSentNanos = System.nanoTime();

  public JobSender(Settings settings) {
    Clients clients = new Clients(settings);
    this.leastFormat = Format.numbered(settings.text(Setting.JOBS_FORMAT));
    this.settings = settings;
    this.topics = new Topics(settings);
    Admin admin = clients.admin();
    try {
      topics.createMissing(admin, List.of(topics.jobs(), topics.results()));
      this.staging = new Staging(settings, admin, topics.jobs());
    } finally {
      admin.close(Duration.ZERO);
    }
    this.producer = clients.producer();
    this.partitioner = new JobPartitioner(settings);
  }

  /** Returns once the broker has the job. */
  public Ticket send(FitJob job, Delivery delivery) {
    return send(job, JobRunner.oldestFormat(job), delivery);
  }

  /** Takes the format that the job's model needs, if that is known already. */
  public Ticket send(FitJob job, Format ofModel, Delivery delivery) {
    JobEnvelope.check(job);
    // The older the format, the more workers can read the job, and the more readers its result.
    Format format = Collections.max(List.of(leastFormat, ofModel, codec.formatNeededBy(job)));
    String id = job.getJobId();
    Supplier<ProducerRecord<byte[], byte[]>> record =
        () -> record(job, format, delivery.priority());
    LockSupport.parkNanos(lastSentNanos + TIMESTAMP_STEP.toNanos() - System.nanoTime());
    try {
      if (delivery.once()) {
        return sendOnce(id, record);
      }
      RecordMetadata stored = send(record.get());
      return Ticket.sent(new Receipt(id, stored.partition(), stored.offset()));
    } catch (RecordTooLargeException | InvalidRecordException e) {
      throw tooLarge(codec.encode(job, format).length);
    } finally {
      lastSentNanos = System.nanoTime();
    }
  }

  RecordMetadata send(ProducerRecord<byte[], byte[]> record) {
    return Futures.get(producer.send(record));
  }

  private Ticket sendOnce(String id, Supplier<ProducerRecord<byte[], byte[]>> record) {
    Admin admin = new Clients(settings).admin();
    try (TopicReader reader = new TopicReader(settings)) {
      return new OnceSender(settings, admin, reader, id).send(record);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private ProducerRecord<byte[], byte[]> record(FitJob job, Format format, int priority) {
    byte[] value = codec.encode(staging.fitted(job), format);
    List<Header> headers = priority == 0 ? List.of() : List.of(JobHeaders.ofPriority(priority));
    return new ProducerRecord<>(
        topics.jobs(), partitioner.next(), job.getJobId().getBytes(UTF_8), value, headers);
  }

  public static JobException tooLarge(long bytes) {
    return new JobException(
        LIMIT_EXCEEDED,
        "The job has %s, too much for one message even when compressed. Set data.stage to a folder that the workers may read (their data.allowed-prefixes), submit a file there with --uri, or use 'ppls fit'.",
        Numbers.megabytes((double) bytes));
  }

  @Override
  public void close() {
    partitioner.close();
    producer.close(Duration.ofSeconds(5));
  }
}
