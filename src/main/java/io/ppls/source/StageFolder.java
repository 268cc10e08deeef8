package io.ppls.source;

import static io.ppls.source.AllowedPrefixes.asFolder;
import static io.ppls.source.AllowedPrefixes.display;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.JobData;
import io.ppls.error.UsageException;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/** The folder where a sender puts tables for the workers, each named by its digest. */
public final class StageFolder {
  private final String folder;
  private final S3Store s3;

  /** Throws a UsageException unless the prefix is a file: or s3: URI. */
  public StageFolder(String prefix, S3Store s3) {
    if (!isValid(prefix)) {
      throw new UsageException(
          "data.stage takes a folder written as file:///data/stage/ or s3://bucket/stage/. Percent-encode spaces and the like.");
    }
    this.folder = asFolder(prefix);
    this.s3 = s3;
  }

  /**
   * Returns data that refers to the staged table. A table that is there already is written again,
   * so that a clean-up by age does not take it from under the new job.
   */
  public JobData put(JobData inline) {
    StagedTable table = new StagedTable(inline);
    String sha256 = table.sha256();
    URI uri = URI.create(folder + sha256 + ".ppls");
    if (AllowedPrefixes.isS3(uri)) {
      s3.connection().put(uri, table);
    } else {
      try {
        writeAtomically(Path.of(uri), table);
      } catch (IOException e) {
        throw new UsageException(
            "%s cannot be written (%s). Check data.stage, the permissions and the free space.",
            display(uri), e.getClass().getSimpleName());
      }
    }
    return new JobData(null, null, null, uri.toString(), sha256, null, null);
  }

  /** Java's own temporary files are private, and the workers may run as another user. */
  private static void writeAtomically(Path file, StagedTable table) throws IOException {
    Path folder = requireNonNull(file.getParent());
    Path draft = folder.resolve("." + UUID.randomUUID() + ".part");
    // Java 17 refuses to create a folder that exists as a symbolic link.
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    try {
      try (FileChannel out = FileChannel.open(draft, CREATE_NEW, WRITE)) {
        table.open().transferTo(Channels.newOutputStream(out));
        out.force(true);
      }
      Files.move(draft, file, ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static boolean isValid(String prefix) {
    try {
      URI uri = new URI(prefix);
      return AllowedPrefixes.isFile(uri) || AllowedPrefixes.isS3(uri);
    } catch (URISyntaxException e) {
      return false;
    }
  }
}
