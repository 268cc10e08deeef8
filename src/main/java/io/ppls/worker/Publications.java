package io.ppls.worker;

import static io.ppls.error.ErrorCode.RESULT_TOO_LARGE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Failure;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.Provenance;
import io.ppls.avro.Selected;
import io.ppls.avro.Timings;
import io.ppls.cluster.DeadLetterHeaders;
import io.ppls.cluster.ResultHeaders;
import io.ppls.cluster.Topics;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.format.Format;
import io.ppls.pool.Supervisor;
import io.ppls.records.Results;
import io.ppls.wire.Codec;
import io.ppls.wire.SchemaRegistry;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Publication;
import io.ppls.worker.scheduling.Publication.DeadLetter;
import io.ppls.worker.scheduling.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/** Turns results into Kafka records, and into smaller ones if a topic refuses them. */
final class Publications {
  private static final Set<String> DEAD_LETTER_CODES =
      Set.of(ErrorCode.UNDECODABLE.name(), ErrorCode.TOO_MANY_ATTEMPTS.name());

  private record Subject(String topic, Format format) {}

  private final Codec<FitResult> results = Codec.results();
  private final Codec<JobMetrics> metrics = Codec.metrics();
  private final Topics topics;
  private final String worker;
  private final Clock clock;
  private final @Nullable SchemaRegistry registry;
  private final Map<Subject, Integer> schemaIds = new ConcurrentHashMap<>();

  /** If a registry is given, results and metrics are written in its framing. */
  Publications(Topics topics, String worker, @Nullable SchemaRegistry registry, Clock clock) {
    this.clock = clock;
    this.topics = topics;
    this.worker = worker;
    this.registry = registry;
  }

  /**
   * This must succeed before the first result in a format. A registered schema becomes its
   * subject's latest, so a newer format is registered only when a job needs it.
   */
  void registerSchemas(Format format) {
    register(results, new Subject(topics.results(), format));
    register(metrics, new Subject(topics.metrics(), format));
  }

  /** No lock is held, so jobs do not queue for a slow registry. Registering twice is harmless. */
  private void register(Codec<?> codec, Subject subject) {
    if (registry != null && !schemaIds.containsKey(subject)) {
      schemaIds.put(subject, registry.register(subject.topic, codec, subject.format));
    }
  }

  Publication of(Task task, Format format, FitResult result, long reservedBytes) {
    Provenance provenance = requireNonNull(result.getProvenance());
    provenance.setTopic(task.record.topic());
    provenance.setPartition(task.record.partition());
    provenance.setOffset(task.offset());
    byte[] encoded = encode(results, topics.results(), format, result);
    Failure error = result.getError();
    boolean dead = error != null && DEAD_LETTER_CODES.contains(error.getCode());
    return new Publication(
        task,
        format,
        encoded,
        error,
        measure(task, result, encoded.length, reservedBytes),
        dead ? DeadLetter.WHOLE : DeadLetter.NONE);
  }

  /** Fails a record that could not be fetched. Its dead letter has only headers. */
  Publication ofUnreadable(Task task, JobException fault) {
    return withDeadLetter(
        of(task, Format.ONE, Results.failed(task.name(), fault), 0), DeadLetter.HEADERS_ONLY);
  }

  List<ProducerRecord<byte[], byte[]>> records(Publication publication) {
    byte[] key = publication.metrics().getJobId().getBytes(UTF_8);
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    List<Header> headers = ResultHeaders.of(publication.task().record);
    byte[] measured =
        encode(metrics, topics.metrics(), publication.format(), publication.metrics());
    records.add(new ProducerRecord<>(topics.results(), null, key, publication.result(), headers));
    records.add(new ProducerRecord<>(topics.metrics(), null, key, measured, headers));
    if (publication.deadLetter() != DeadLetter.NONE) {
      records.add(deadLetter(publication, key));
    }
    return records;
  }

  /**
   * Returns the next smaller form of a refused result: first without diagnostics, then a failure in
   * its place, and then that failure without labels.
   */
  Publication shrink(Publication publication, String refusingTopic) {
    if (refusingTopic.equals(topics.deadLetters())) {
      return withDeadLetter(publication, DeadLetter.HEADERS_ONLY);
    }
    FitResult result =
        results.decode(publication.result(), registry, Long.MAX_VALUE, Supervisor.withWholeHeap());
    int bytes = publication.result().length;
    if (refusingTopic.equals(topics.metrics()) || result.getError() != null) {
      result.setLabels(Map.of());
    } else if (result.getDiagnostics() != null) {
      Results.slim(result, bytes);
    } else {
      FitResult failure =
          Results.failed(
              result.getJobId(),
              new JobException(
                  RESULT_TOO_LARGE,
                  "The model has %,d bytes, more than %s accepts. Raise the topic's max.message.bytes, fit a smaller model, or use 'ppls fit'.",
                  bytes,
                  refusingTopic));
      failure.setLabels(result.getLabels());
      failure.setTimings(result.getTimings());
      result = failure;
    }
    return withDeadLetter(
        of(
            publication.task(),
            publication.format(),
            result,
            publication.metrics().getReservedBytes()),
        publication.deadLetter());
  }

  private static Publication withDeadLetter(Publication publication, DeadLetter deadLetter) {
    return new Publication(
        publication.task(),
        publication.format(),
        publication.result(),
        publication.error(),
        publication.metrics(),
        deadLetter);
  }

  private ProducerRecord<byte[], byte[]> deadLetter(Publication publication, byte[] jobId) {
    ConsumerRecord<byte[], byte[]> original = publication.task().record;
    Failure error = requireNonNull(publication.error());
    boolean whole = publication.deadLetter() == DeadLetter.WHOLE;
    Headers headers = whole ? new RecordHeaders(original.headers().toArray()) : new RecordHeaders();
    BiConsumer<String, Object> add =
        (name, value) -> headers.add(name, value.toString().getBytes(UTF_8));
    add.accept(DeadLetterHeaders.CODE, error.getCode());
    add.accept(DeadLetterHeaders.MESSAGE, error.getMessage());
    add.accept(DeadLetterHeaders.TOPIC, original.topic());
    add.accept(DeadLetterHeaders.PARTITION, original.partition());
    add.accept(DeadLetterHeaders.OFFSET, original.offset());
    if (!whole) {
      add.accept(DeadLetterHeaders.OMITTED, true);
    }
    return new ProducerRecord<>(
        topics.deadLetters(),
        null,
        whole ? original.key() : jobId,
        whole ? original.value() : new byte[0],
        headers);
  }

  private JobMetrics measure(Task task, FitResult result, long resultBytes, long reservedBytes) {
    Provenance provenance = requireNonNull(result.getProvenance());
    Timings timings = requireNonNullElse(result.getTimings(), new Timings(0.0, 0.0, 0.0));
    Selected selected = result.getSelected();
    boolean gaveUp =
        result.getError() != null
            && result.getError().getCode().equals(ErrorCode.TOO_MANY_ATTEMPTS.name());
    return new JobMetrics(
        result.getJobId(),
        result.getStatus(),
        result.getError() == null ? null : result.getError().getCode(),
        result.getLabels(),
        worker,
        task.record.topic(),
        task.record.partition(),
        task.offset(),
        gaveUp ? task.deaths : task.deaths + 1,
        clock.epochMillis(),
        Math.max(0L, task.record.serializedValueSize()),
        resultBytes,
        reservedBytes,
        provenance.getRows(),
        result.getModel() == null ? 0 : result.getModel().getPredictors().size(),
        result.getModel() == null ? 0 : result.getModel().getResponses().size(),
        provenance.getFits(),
        timings.getQueueMillis(),
        timings.getReadMillis(),
        timings.getFitMillis(),
        selected == null ? List.of() : selected.getRmse(),
        selected == null ? List.of() : selected.getQ2(),
        provenance.getFallbacks());
  }

  private <T extends SpecificRecord> byte[] encode(
      Codec<T> codec, String topic, Format format, T record) {
    return registry == null
        ? codec.encode(record, format)
        : codec.encodeForRegistry(
            record, format, requireNonNull(schemaIds.get(new Subject(topic, format))));
  }
}
