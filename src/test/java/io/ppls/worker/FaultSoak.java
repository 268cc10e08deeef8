package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ppls.testing.JavaProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The long form of the fault suite, run only by name: see docs/guarantee.md. Kafka and the workers
 * have their default settings. One worker lives through the whole run, so that a leak would show in
 * its heap.
 */
class FaultSoak {
  private static final int FAULTS = Integer.getInteger("ppls.faults", 100);
  private static final int JOBS_PER_FAULT = 1000;

  /** These outlast every timeout of a transaction, and a worker's session. */
  private static final Duration NODE_FREEZE = Duration.ofSeconds(45);

  private static final Duration WORKER_FREEZE = Duration.ofSeconds(50);

  /** Each fault with its count in a hundred. Those that wait out a session timeout are rarer. */
  private enum Fault {
    KILL_AT_A_POINT(4),
    FREEZE_AT_A_POINT(2),
    STALL_THE_SURVIVOR(20),
    SCALE_OUT_AND_IN(44),
    KILL_A_NODE(12),
    STALL_A_NODE(10),
    FREEZE_A_NODE(3),
    ROLLING_RESTART(5);

    private final int count;

    Fault(int count) {
      this.count = count;
    }
  }

  private final Random random = new Random(Long.getLong("ppls.seed", 1));

  @Test
  void nothingIsLostOrRepeatedAndTheHeapStaysFlat(@TempDir Path folder) throws Exception {
    List<Fault> faults =
        new ArrayList<>(
            Arrays.stream(Fault.values())
                .flatMap(
                    fault -> Collections.nCopies((fault.count * FAULTS + 99) / 100, fault).stream())
                .toList());
    Collections.shuffle(faults, random);
    List<Double> heap = new ArrayList<>();
    try (ThreeNodes cluster = new ThreeNodes(folder);
        FaultRun run = new FaultRun(cluster.bootstrapServers(), folder);
        Pipelines pipelines = new Pipelines(run.kafka)) {
      run.kafka.set("kafka.group.protocol=" + System.getProperty("ppls.protocol", "classic"));
      JavaProcess survivor = run.startWorker();
      for (Fault fault : faults) {
        long start = System.nanoTime();
        inflict(fault, run, survivor, cluster);
        await()
            .atMost(PATIENCE.multipliedBy(2))
            .pollInterval(Duration.ofMillis(300))
            .ignoreExceptions()
            .until(run::isDone);
        if (heap.size() * 10 <= run.sentCount() / JOBS_PER_FAULT) {
          heap.add(liveMegabytes(survivor));
        }
        System.out.printf(
            "%s: %.0f s, %d jobs so far%n",
            fault, (System.nanoTime() - start) / 1e9, run.sentCount());
      }

      pipelines.stop();
      Map<Guarantee, List<String>> broken = Guarantee.broken(run.finish());
      System.out.println(pipelines.check());
      System.out.printf(
          "%d jobs, %d faults, broken guarantees: %s; live heap in MB: %s%n",
          run.sentCount(), faults.size(), broken, heap);
      assertThat(broken).isEmpty();
      assertThat(Collections.min(heap.subList(3 * heap.size() / 4, heap.size())))
          .isLessThan(1.1 * Collections.max(heap.subList(0, heap.size() / 2 + 1)));
    }
  }

  private void inflict(Fault fault, FaultRun run, JavaProcess survivor, ThreeNodes cluster)
      throws Exception {
    int node = random.nextInt(ThreeNodes.COUNT);
    switch (fault) {
      case KILL_AT_A_POINT, FREEZE_AT_A_POINT -> {
        String point = FaultRun.CRASH_POINTS.get(random.nextInt(3));
        JavaProcess guest =
            join(
                run,
                "fault="
                    + (fault == Fault.KILL_AT_A_POINT ? "KILL:" : "STOP:")
                    + point
                    + ":"
                    + (1 + random.nextInt(point.equals("send") ? 100 : 4)));
        guest.awaitOutput("Planted fault: (\\w+)");
        if (fault == Fault.FREEZE_AT_A_POINT) {
          freeze(guest, WORKER_FREEZE);
          FaultRun.awaitMetric(guest, "ppls_partitions", count -> count > 0);
        }
        guest.terminate();
      }
      case SCALE_OUT_AND_IN -> join(run).terminate();
      case STALL_THE_SURVIVOR -> {
        run.sendLoad(JOBS_PER_FAULT);
        freeze(survivor, Duration.ofSeconds(1 + random.nextInt(3)));
      }
      case STALL_A_NODE, FREEZE_A_NODE -> {
        run.sendLoad(JOBS_PER_FAULT);
        freeze(
            cluster.node(node),
            fault == Fault.FREEZE_A_NODE ? NODE_FREEZE : Duration.ofSeconds(1 + random.nextInt(5)));
        cluster.awaitWhole();
      }
      case KILL_A_NODE -> {
        run.sendLoad(JOBS_PER_FAULT);
        cluster.node(node).close();
        cluster.start(node);
        cluster.awaitWhole();
      }
      case ROLLING_RESTART ->
          cluster.restartInTurn(() -> run.sendLoad(JOBS_PER_FAULT / ThreeNodes.COUNT + 1));
    }
  }

  /** Returns once the worker has partitions, and they have jobs. */
  private static JavaProcess join(FaultRun run, String... properties) throws IOException {
    JavaProcess guest = run.startWorker(properties);
    FaultRun.awaitMetric(guest, "ppls_partitions", count -> count > 0);
    run.sendLoad(JOBS_PER_FAULT);
    return guest;
  }

  private static void freeze(JavaProcess process, Duration duration) throws Exception {
    process.signal("STOP");
    Thread.sleep(duration.toMillis());
    process.signal("CONT");
  }

  private static double liveMegabytes(JavaProcess worker) throws IOException {
    Process census =
        new ProcessBuilder(
                JavaProcess.tool("jcmd"), Long.toString(worker.pid()), "GC.class_histogram")
            .start();
    String table = new String(census.getInputStream().readAllBytes(), UTF_8).strip();
    return Math.rint(Long.parseLong(table.substring(table.lastIndexOf(' ') + 1)) / 1e5) / 10;
  }
}
