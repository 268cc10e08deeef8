package io.ppls;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.client.JobSender;
import io.ppls.client.Receipt;
import io.ppls.client.ResultFinder;
import io.ppls.cluster.Settings;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;

/**
 * Sends jobs to workers and awaits their results. Safe to share between threads. Methods throw a
 * {@link KafkaException} if Kafka does not answer or refuses.
 */
public final class PplsClient implements AutoCloseable {
  /** A job that the broker has accepted. */
  public final class Submission {
    private final Receipt receipt;
    private final Map<TopicPartition, Long> mark;

    private Submission(Receipt receipt, Map<TopicPartition, Long> mark) {
      this.receipt = receipt;
      this.mark = mark;
    }

    /** This job's result, even if its id was used before; empty if none came in time. */
    public Optional<FitResult> await(Duration timeout) {
      return find(finder -> finder.await(receipt, mark, timeout));
    }
  }

  private final Settings settings;
  private final JobSender sender;

  /** Tells submissions where their results cannot be yet. */
  private final ResultFinder marker;

  /**
   * Connects, with the command line's settings: {@code kafka.bootstrap.servers} and so on.
   *
   * @throws IllegalArgumentException for an unknown setting or a bad value
   */
  public PplsClient(Map<String, String> settings) {
    this.settings = Ppls.refusing(() -> new Settings(settings));
    this.sender = Ppls.refusing(() -> new JobSender(this.settings));
    this.marker = new ResultFinder(this.settings);
  }

  /**
   * Returns once the broker has the job.
   *
   * @throws IllegalArgumentException if the job is too large for a message, or has no valid id
   */
  public Submission submit(FitJob job) {
    Map<TopicPartition, Long> mark;
    synchronized (marker) {
      mark = marker.mark();
    }
    return new Submission(Ppls.refusing(() -> sender.send(job)), mark);
  }

  /** The newest result under an id, or else the first to come; empty if none came in time. */
  public Optional<FitResult> result(String jobId, Duration timeout) {
    return find(finder -> finder.newest(jobId, timeout));
  }

  @Override
  public void close() {
    sender.close();
    synchronized (marker) {
      marker.close();
    }
  }

  private Optional<FitResult> find(Function<ResultFinder, Optional<FitResult>> search) {
    return Ppls.refusing(
        () -> {
          try (ResultFinder finder = new ResultFinder(settings)) {
            return search.apply(finder);
          }
        });
  }
}
