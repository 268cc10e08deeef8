package io.ppls.broker;

import io.ppls.error.UsageException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;

/** Catches the faults of a data folder that Kafka would answer by halting the JVM. */
final class DataFolder {
  /** Kafka writes this file when it formats a folder. */
  static final String MARKER = "meta.properties";

  private DataFolder() {}

  static void requireUsable(Path folder) throws IOException {
    if (folder.toString().contains(",")) {
      throw new UsageException(
          "Kafka cannot use %s, because its path has a comma. Choose another folder.", folder);
    }
    if (!Files.exists(folder.resolve(MARKER))) {
      try (Stream<Path> entries = Files.list(folder)) {
        if (entries.anyMatch(entry -> !entry.endsWith("lost+found"))) {
          throw new UsageException(
              "%s holds files that are not Kafka's. Choose an empty folder.", folder);
        }
      }
      return;
    }
    try (FileChannel file =
            FileChannel.open(
                folder.resolve(".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        FileLock lock = file.tryLock()) {
      if (lock == null) {
        throw new UsageException(
            "Another broker is using %s. Stop it, or choose another folder.", folder);
      }
    }
  }
}
