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
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The long form of the fault suite, run only by name: see docs/guarantee.md. One worker lives
 * through the whole run, so that a leak would show in its heap.
 */
class FaultSoak {
  private static final int FAULTS = Integer.getInteger("ppls.faults", 30);
  private static final int JOBS_PER_FAULT = 400;

  private enum Fault {
    KILL_AT_A_POINT,
    KILL,
    FREEZE_AT_A_POINT,
    FREEZE_THE_SURVIVOR,
    SCALE_IN,
    KILL_THE_BROKER
  }

  private final Random random = new Random(Long.getLong("ppls.seed", 1));

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  void nothingIsLostOrRepeatedAndTheHeapStaysFlat(String protocol, @TempDir Path folder)
      throws IOException {
    List<Fault> faults =
        new ArrayList<>(
            Stream.generate(Fault::values).flatMap(Arrays::stream).limit(FAULTS).toList());
    Collections.shuffle(faults, random);
    List<Double> heap = new ArrayList<>();
    try (BrokerProcess broker = new BrokerProcess(folder.resolve("data"));
        FaultRun run = new FaultRun(broker, protocol, 4, folder)) {
      JavaProcess survivor = run.startWorker();
      for (Fault fault : faults) {
        inflict(fault, run, survivor, broker);
        await()
            .atMost(PATIENCE)
            .pollInterval(Duration.ofMillis(300))
            .ignoreExceptions()
            .until(run::isDone);
        heap.add(liveMegabytes(survivor));
      }

      Guarantee.Seen seen = run.finish();
      double early = Collections.min(heap.subList(FAULTS / 4, FAULTS / 2));
      double late = Collections.min(heap.subList(3 * FAULTS / 4, FAULTS));
      System.out.printf(
          "%s: %d jobs, %d faults, broken guarantees: %s; live heap %.1f MB in the second quarter, %.1f MB in the last%n",
          protocol, run.sentCount(), FAULTS, Guarantee.broken(seen), early, late);
      assertThat(Guarantee.broken(seen)).isEmpty();
      assertThat(late).isLessThan(1.1 * early);
    }
  }

  private void inflict(Fault fault, FaultRun run, JavaProcess survivor, BrokerProcess broker)
      throws IOException {
    if (fault == Fault.KILL_THE_BROKER) {
      run.sendLoad(JOBS_PER_FAULT);
      broker.kill();
      broker.start();
      return;
    }
    String point = FaultRun.CRASH_POINTS.get(random.nextInt(3));
    String planted = point + ":" + (1 + random.nextInt(point.equals("send") ? 100 : 4));
    String signal =
        fault == Fault.KILL_AT_A_POINT ? "KILL" : fault == Fault.FREEZE_AT_A_POINT ? "STOP" : "";
    JavaProcess guest =
        signal.isEmpty() ? run.startWorker() : run.startWorker("fault=" + signal + ":" + planted);
    FaultRun.awaitMetric(guest, "ppls_partitions", count -> count > 0);
    run.sendLoad(JOBS_PER_FAULT);
    if (!signal.isEmpty()) {
      guest.awaitOutput("Planted fault: (\\w+)");
    }
    switch (fault) {
      case KILL, KILL_AT_A_POINT -> guest.close();
      case FREEZE_AT_A_POINT -> wakeWhenReplaced(guest, survivor, run);
      case FREEZE_THE_SURVIVOR -> {
        survivor.signal("STOP");
        wakeWhenReplaced(survivor, guest, run);
      }
      default -> {}
    }
    guest.terminate();
  }

  private static void wakeWhenReplaced(JavaProcess frozen, JavaProcess other, FaultRun run)
      throws IOException {
    FaultRun.awaitMetric(other, "ppls_partitions", count -> count == 4);
    run.sendLoad(JOBS_PER_FAULT / 4);
    frozen.signal("CONT");
    FaultRun.awaitMetric(other, "ppls_partitions", count -> count < 4);
  }

  private static double liveMegabytes(JavaProcess worker) throws IOException {
    Process census =
        new ProcessBuilder(
                JavaProcess.tool("jcmd"), Long.toString(worker.pid()), "GC.class_histogram")
            .start();
    String table = new String(census.getInputStream().readAllBytes(), UTF_8).strip();
    return Long.parseLong(table.substring(table.lastIndexOf(' ') + 1)) / 1e6;
  }
}
