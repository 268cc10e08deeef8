package io.ppls.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.PplsClient;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.cluster.Futures;
import io.ppls.cluster.TopicReader;
import io.ppls.testing.Jobs;
import io.ppls.testing.Topology;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.kafka.common.KafkaException;

/**
 * Clients that reuse ids, cancel jobs and race with submitOnce, on a thread of their own. Each job
 * has a label of its own, so a client can tell whether it got its own job's result.
 */
final class Pipelines implements AutoCloseable {
  /** Every id of these clients starts with this. */
  static final String PREFIX = "pipeline-";

  /** {@link FaultyWorker} holds up a job with this priority. */
  static final int SLOW = -1;

  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final int IDS = 3;

  private final Topology kafka;
  private final PplsClient client;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Future<?> running;
  private final List<String> racedIds = new ArrayList<>();
  private volatile boolean stopped;
  private int rounds;
  private int interrupted;

  Pipelines(Topology kafka) {
    this.kafka = kafka;
    this.client = new PplsClient(kafka.values());
    this.running = threads.submit(this::run);
  }

  /** Ends the round that is under way. Throws if any client has got another job's result. */
  void stop() {
    stopped = true;
    Futures.get(running);
  }

  /** To be called once the workers have stopped. */
  String check() {
    List<String> sent = keys(kafka.topics().jobs());
    assertThat(racedIds).isNotEmpty().allMatch(id -> Collections.frequency(sent, id) == 1);
    assertThat(keys(kafka.topics().results())).as("one result for each job").isEqualTo(sent);
    assertThat(interrupted).isLessThan(rounds / 4);
    return "%d rounds of clients with %d jobs, of which %d met a Kafka error"
        .formatted(rounds, sent.size(), interrupted);
  }

  @Override
  public void close() {
    threads.shutdownNow();
    client.close();
  }

  private void run() {
    for (; !stopped; rounds++) {
      // A job whose sending failed may still arrive, so its id is given up.
      String id = PREFIX + interrupted + "-" + rounds / 3 % IDS;
      try {
        switch (rounds % 3) {
          case 0 -> slowThenQuick(id);
          case 1 -> cancelThenSendAgain(id);
          default -> race(PREFIX + "raced-" + rounds);
        }
      } catch (KafkaException outage) {
        System.out.println("A client met " + outage);
        interrupted++;
      }
    }
  }

  private void slowThenQuick(String id) {
    PplsClient.Submission slow = client.submit(job(id, "slow"), SLOW);
    client.submit(job(id, "quick"));
    assertIsOf("quick", client.result(id, PATIENCE));
    assertIsOf("slow", slow.await(PATIENCE));
    assertIsOf("quick", client.result(id, PATIENCE));
  }

  private void cancelThenSendAgain(String id) {
    PplsClient.Submission cancelled = client.submit(job(id, "cancelled"), SLOW);
    client.cancel(id);
    client.submit(job(id, "again"));
    assertThat(client.status(id).state()).isIn("QUEUED", "RUNNING", "SUCCEEDED");
    assertIsOf("again", client.result(id, PATIENCE));
    assertIsOf("cancelled", cancelled.await(PATIENCE));
    assertThat(client.status(id).state()).isIn("RUNNING", "SUCCEEDED");
  }

  private void race(String id) {
    Future<PplsClient.Submission> rival = threads.submit(() -> client.submitOnce(job(id, "raced")));
    PplsClient.Submission own = client.submitOnce(job(id, "raced"));
    racedIds.add(id);
    assertIsOf("raced", own.await(PATIENCE));
    assertIsOf("raced", Futures.get(rival).await(PATIENCE));
  }

  private FitJob job(String id, String role) {
    FitJob job = Jobs.quick(id);
    job.setLabels(Map.of("job", role + rounds));
    return job;
  }

  private void assertIsOf(String role, Optional<FitResult> result) {
    assertThat(result.orElseThrow().getLabels()).containsEntry("job", role + rounds);
    if (!role.equals("cancelled")) {
      assertThat(Topology.outcome(result.get())).isEqualTo("SUCCEEDED");
    }
  }

  private List<String> keys(String topic) {
    return kafka.read(topic).stream()
        .map(TopicReader::key)
        .filter(id -> id.startsWith(PREFIX))
        .sorted()
        .toList();
  }
}
