package io.ppls.worker;

import io.ppls.cluster.Clients;
import io.ppls.cluster.JobHeaders;
import io.ppls.cluster.Settings;
import io.ppls.worker.scheduling.Scheduler;
import io.ppls.worker.scheduling.TaskState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.Producer;

/**
 * The real worker as a process, with faults planted by system properties and job keys.
 *
 * <ul>
 *   <li>A job keyed killer-* ends the process, as a crash would.
 *   <li>A job keyed gated-* runs until the file named by the property gate exists.
 *   <li>A job with the priority {@link Pipelines#SLOW} takes two seconds, unless it is cancelled.
 *   <li>fault=SIGNAL:method:n sends the process that signal after the producer's n-th such call.
 *   <li>victim=PID sends it to that process instead.
 *   <li>untransacted=true sends records outside the transaction.
 * </ul>
 */
final class FaultyWorker {
  private FaultyWorker() {}

  public static void main(String[] pairs) {
    Settings settings =
        new Settings(
            Arrays.stream(pairs)
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])));
    Worker worker =
        Worker.start(
            settings, new Worker.TestHooks(FaultyWorker::withTraps, FaultyWorker::producer));
    Runtime.getRuntime().addShutdownHook(new Thread(worker::close));
    System.out.println("HTTP port " + worker.httpPort());
    worker.ended().join();
  }

  private static Scheduler.Handler withTraps(Scheduler.Handler handler) {
    return (task, grant) -> {
      if (task.name().startsWith("killer")) {
        signal("KILL", ProcessHandle.current().pid());
      }
      if (task.name().startsWith("gated")) {
        System.out.println("At the gate: " + task.name());
      }
      while (task.name().startsWith("gated")
          && task.state() != TaskState.DROPPED
          && !Files.exists(Path.of(System.getProperty("gate")))) {
        LockSupport.parkNanos(20_000_000);
      }
      boolean slow = JobHeaders.priority(task.record.headers()).orElse(0) == Pipelines.SLOW;
      for (int i = 0; slow && i < 100 && !task.needsNoFit(); i++) {
        LockSupport.parkNanos(20_000_000);
      }
      return handler.run(task, grant);
    };
  }

  @SuppressWarnings("unchecked")
  private static Producer<byte[], byte[]> producer(Clients clients, String transactionalId) {
    Producer<byte[], byte[]> real = clients.transactionalProducer(transactionalId);
    Producer<byte[], byte[]> sender =
        Boolean.getBoolean("untransacted") ? clients.producer() : real;
    AtomicInteger calls = new AtomicInteger();
    return (Producer<byte[], byte[]>)
        Proxy.newProxyInstance(
            FaultyWorker.class.getClassLoader(),
            new Class<?>[] {Producer.class},
            (proxy, method, arguments) -> {
              Object result;
              try {
                result = method.invoke(method.getName().equals("send") ? sender : real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
              String[] fault = System.getProperty("fault", "::0").split(":", -1);
              if (method.getName().equals(fault[1])
                  && calls.incrementAndGet() == Integer.parseInt(fault[2])) {
                System.clearProperty("fault");
                // So that the broker has all that was sent, which is the worst case.
                sender.flush();
                signal(fault[0], Long.getLong("victim", ProcessHandle.current().pid()));
              }
              return result;
            });
  }

  private static void signal(String signal, long pid) {
    System.out.println("Planted fault: " + signal);
    try {
      new ProcessBuilder("sh", "-c", "kill -" + signal + " " + pid).start().onExit().join();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
