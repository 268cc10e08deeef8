package io.ppls.source;

import static io.ppls.error.ErrorCode.DATA_NOT_FOUND;
import static io.ppls.error.ErrorCode.DIGEST_MISMATCH;
import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.TIMEOUT;
import static io.ppls.source.AllowedPrefixes.display;
import static io.ppls.source.AllowedPrefixes.parse;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitSpec;
import io.ppls.avro.JobData;
import io.ppls.avro.ReferenceData;
import io.ppls.error.JobException;
import io.ppls.error.UnavailableException;
import io.ppls.pool.Supervisor;
import io.ppls.spec.Limits;
import io.ppls.table.file.ReferenceFile;
import io.ppls.table.file.TableSource;
import io.ppls.table.join.JoinOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads data that a job names by a URI. The data is first copied to a private file, so that the
 * bytes that are parsed are those whose digest was checked.
 *
 * @param timeout the time allowed for copying one file
 */
public record UriSource(AllowedPrefixes allowed, Duration timeout, S3Store s3) {
  public static final UriSource NOWHERE =
      new UriSource(new AllowedPrefixes(List.of()), Duration.ZERO, new S3Store("", ""));

  private static final Pattern SHA_256 = Pattern.compile("\\p{XDigit}{64}");

  LoadedData read(JobData data, FitSpec spec, Limits limits, Supervisor supervisor) {
    URI uri = parse(requireNonNull(data.getUri()));
    ReferenceData referenceData = data.getReference();
    String secondUri = referenceData == null ? null : referenceData.getUri();
    String secondDigest = referenceData == null ? null : referenceData.getSha256();
    if (secondUri == null && secondDigest != null) {
      throw new JobException(
          INVALID_DATA,
          "data.reference.sha256 belongs with data.reference.uri. Give both, or neither.");
    }
    try (FileChannel file = fetch(uri, data.getSha256(), "data.sha256", limits, supervisor);
        FileChannel referenceFile =
            secondUri == null
                ? null
                : fetch(
                    parse(secondUri), secondDigest, "data.reference.sha256", limits, supervisor)) {
      if (StagedTable.isIn(file)) {
        if (referenceData != null || data.getFormat() != null) {
          throw new JobException(
              INVALID_DATA,
              "%s is a staged table, which is read as it is. Leave data.format and data.reference out.",
              display(uri));
        }
        return new LoadedData(spec, StagedTable.read(file, limits, supervisor), List.of());
      }
      ReferenceFile reference =
          referenceData == null
              ? null
              : new ReferenceFile(
                  referenceFile == null ? null : Channels.newInputStream(referenceFile),
                  Dialects.of(referenceData.getFormat()),
                  new JoinOptions(
                      referenceData.getJoin(), Boolean.TRUE.equals(referenceData.getAverage())));
      TableSource source =
          new TableSource(Channels.newInputStream(file), Dialects.of(data.getFormat()), reference);
      return LoadedData.read(source, spec, limits, supervisor);
    } catch (IOException e) {
      throw unavailable(uri, e);
    }
  }

  /** Returns the private copy, which is deleted when it is closed. */
  private FileChannel fetch(
      URI uri, @Nullable String sha256, String field, Limits limits, Supervisor supervisor) {
    long deadline = System.nanoTime() + timeout.toNanos();
    Runnable check =
        () -> {
          supervisor.check();
          if (System.nanoTime() - deadline > 0) {
            throw new JobException(
                TIMEOUT,
                "Fetching %s took more than %d s. Use a faster host, or raise the worker's data.timeout-seconds.",
                display(uri),
                timeout.toSeconds());
          }
        };
    try (InputStream source = open(uri, () -> requireDigest(sha256, field), limits, check)) {
      FileChannel copy =
          FileChannel.open(Files.createTempFile("ppls", null), READ, WRITE, DELETE_ON_CLOSE);
      try {
        if (!copy(source, Channels.newOutputStream(copy), limits, check).equalsIgnoreCase(sha256)) {
          throw new JobException(
              DIGEST_MISMATCH,
              "%s does not have the SHA-256 in %s. If the file has changed on purpose, send the job again with its new digest.",
              display(uri),
              field);
        }
        return copy.position(0);
      } catch (IOException | RuntimeException e) {
        copy.close();
        throw e;
      }
    } catch (IOException e) {
      throw unavailable(uri, e);
    }
  }

  private static UnavailableException unavailable(URI uri, IOException cause) {
    String kind = cause.getClass().getSimpleName();
    return new UnavailableException("Reading " + display(uri) + " failed (" + kind + ").");
  }

  private InputStream open(URI uri, Runnable onceAllowed, Limits limits, Runnable check)
      throws IOException {
    if (AllowedPrefixes.isS3(uri)) {
      allowed.requireS3(uri);
      onceAllowed.run();
      if (uri.getPath().endsWith("/")) {
        throw new JobException(
            DATA_NOT_FOUND, "%s is a folder. Name the data file itself.", display(uri));
      }
      return s3.connection().open(uri, limits);
    }
    if (!AllowedPrefixes.isFile(uri)) {
      allowed.requireHttps(uri);
      onceAllowed.run();
      return HttpsDownload.open(uri, allowed, limits, check);
    }
    try {
      Path file = allowed.file(uri);
      onceAllowed.run();
      if (!Files.isRegularFile(file)) {
        throw new JobException(
            DATA_NOT_FOUND, "%s is not a regular file. Name the data file itself.", display(uri));
      }
      limits.requireSize(Files.size(file));
      return Files.newInputStream(file, NOFOLLOW_LINKS);
    } catch (FileSystemException e) {
      throw new JobException(
          DATA_NOT_FOUND,
          "%s does not exist on the worker, or the worker may not read it. Check the path, the mount and the permissions.",
          display(uri));
    }
  }

  private static void requireDigest(@Nullable String sha256, String field) {
    if (sha256 == null || !SHA_256.matcher(sha256).matches()) {
      throw new JobException(
          INVALID_DATA,
          "A uri needs %s: the file's SHA-256 as 64 hexadecimal digits, as sha256sum prints it.",
          field);
    }
  }

  private static String copy(InputStream from, OutputStream to, Limits limits, Runnable check)
      throws IOException {
    MessageDigest digest = Digests.sha256();
    byte[] buffer = new byte[1 << 16];
    long total = 0;
    for (int count = from.read(buffer); count >= 0; count = from.read(buffer)) {
      check.run();
      total += count;
      limits.requireSize(total);
      digest.update(buffer, 0, count);
      to.write(buffer, 0, count);
    }
    return HexFormat.of().formatHex(digest.digest());
  }
}
