package io.ppls.broker;

import java.io.IOException;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import kafka.server.ControllerServer;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.image.MetadataImage;

/**
 * Starts a single node so that a crash leaves no transaction hanging.
 *
 * <p>After a crash the metadata still shows the old broker as alive. A broker that starts in the
 * usual way therefore leads its partitions at once, and begins to end open transactions. Then the
 * controller fences the old broker, the partitions have no leader, and Kafka drops the
 * transactions' markers as if the topics were deleted. Readers with read_committed would then wait
 * for ever. So the controller starts first, and the broker only once its old registration is
 * fenced.
 */
final class CrashRecovery {
  private static final Duration TIMEOUT = Duration.ofMinutes(1);
  private static final Duration PAUSE = Duration.ofMillis(20);

  private CrashRecovery() {}

  static void startUp(KafkaRaftServer server, int node) throws IOException {
    ControllerServer controller = controllerOf(server);
    controller.startup();
    long start = System.nanoTime();
    while (!isFenced(controller.metadataCache().currentImage(), node)) {
      if (System.nanoTime() - start > TIMEOUT.toNanos()) {
        server.shutdown();
        throw new IOException(
            "Kafka's controller did not recover. Check the disk and the data folder.");
      }
      LockSupport.parkNanos(PAUSE.toNanos());
    }
    // This finds the controller running, and starts the broker.
    server.startup();
  }

  private static boolean isFenced(MetadataImage image, int node) {
    return !image.isEmpty()
        && (image.cluster().broker(node) == null || image.cluster().broker(node).fenced());
  }

  /** Kafka offers no public way to start the controller without the broker. */
  private static ControllerServer controllerOf(KafkaRaftServer server) {
    try {
      Field field = KafkaRaftServer.class.getDeclaredField("controller");
      field.setAccessible(true);
      return (ControllerServer) ((scala.Option<?>) field.get(server)).get();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This version of Kafka keeps its controller elsewhere.", e);
    }
  }
}
