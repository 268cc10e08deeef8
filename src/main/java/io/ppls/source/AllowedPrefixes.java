package io.ppls.source;

import static io.ppls.error.ErrorCode.URI_NOT_ALLOWED;
import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNullElse;

import io.ppls.error.JobException;
import io.ppls.error.UsageException;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** The places that a worker may read data from. */
public final class AllowedPrefixes {
  /** Matches dot segments, and the encodings and separators that servers may turn into them. */
  private static final Pattern ESCAPES =
      Pattern.compile("(^|/)\\.\\.?(/|;|$)|%2e|%2f|%5c|%25|%00", Pattern.CASE_INSENSITIVE);

  private final List<URI> prefixes;

  /** Throws a UsageException unless each is an absolute file:, https: or s3: URI. */
  public AllowedPrefixes(List<String> prefixes) {
    this.prefixes = prefixes.stream().map(AllowedPrefixes::parsePrefix).toList();
  }

  static URI parse(String uri) {
    try {
      return new URI(uri);
    } catch (URISyntaxException e) {
      throw new JobException(
          URI_NOT_ALLOWED,
          "data.uri is not a URI (%s). Percent-encode spaces and the like.",
          e.getReason());
    }
  }

  /** Leaves out the user and the query, which may hold a secret. */
  static String display(URI uri) {
    String host =
        isS3(uri)
            ? "//" + uri.getRawAuthority()
            : uri.getHost() == null
                ? ""
                : "//" + uri.getHost() + (uri.getPort() < 0 ? "" : ":" + uri.getPort());
    return quote(
        (uri.getScheme() == null ? "" : uri.getScheme() + ":")
            + host
            + requireNonNullElse(uri.getRawPath(), ""));
  }

  static boolean isFile(URI uri) {
    return "file".equalsIgnoreCase(uri.getScheme())
        && !uri.isOpaque()
        && uri.getRawAuthority() == null
        && uri.getRawQuery() == null
        && uri.getRawFragment() == null
        && !uri.getPath().contains("\0");
  }

  /**
   * Returns the file's real path. The path is first checked as written, so that a refusal does not
   * reveal which files exist elsewhere.
   */
  Path file(URI uri) throws IOException {
    Path path = Path.of(uri).normalize();
    List<Path> roots =
        prefixes.stream()
            .filter(AllowedPrefixes::isFile)
            .map(prefix -> Path.of(prefix).normalize())
            .filter(path::startsWith)
            .toList();
    for (Path root : roots) {
      Path real = path.toRealPath();
      if (real.startsWith(root.toRealPath())) {
        return real;
      }
    }
    throw refusal(uri);
  }

  /** A bucket's name need not be a host's, so it is taken from the authority. */
  static boolean isS3(URI uri) {
    return "s3".equalsIgnoreCase(uri.getScheme())
        && requireNonNullElse(uri.getRawAuthority(), "").matches("\\w[\\w.-]*")
        && uri.getRawQuery() == null
        && uri.getRawFragment() == null
        && !ESCAPES.matcher(uri.getRawPath()).find();
  }

  void requireS3(URI uri) {
    if (!isS3(uri)
        || prefixes.stream()
            .filter(AllowedPrefixes::isS3)
            .filter(prefix -> prefix.getRawAuthority().equals(uri.getRawAuthority()))
            .noneMatch(prefix -> uri.getPath().startsWith(asFolder(prefix.getPath())))) {
      throw refusal(uri);
    }
  }

  static String asFolder(String path) {
    return path.endsWith("/") ? path : path + "/";
  }

  void requireHttps(URI uri) {
    if (!isHttps(uri)
        || prefixes.stream().noneMatch(prefix -> isHttps(prefix) && covers(prefix, uri))) {
      throw refusal(uri);
    }
  }

  private static boolean covers(URI prefix, URI uri) {

    return prefix.getHost().equalsIgnoreCase(uri.getHost())
        && port(prefix) == port(uri)
        && (uri.getRawPath() + "/").startsWith(asFolder(prefix.getRawPath()));
  }

  private static int port(URI uri) {
    return uri.getPort() < 0 ? 443 : uri.getPort();
  }

  private static boolean isHttps(URI uri) {
    return "https".equalsIgnoreCase(uri.getScheme())
        && uri.getHost() != null
        && uri.getRawUserInfo() == null
        && !ESCAPES.matcher(uri.getRawPath()).find();
  }

  private JobException refusal(URI uri) {
    return new JobException(
        URI_NOT_ALLOWED,
        "%s is not under the worker's data.allowed-prefixes%s. Put the file under an allowed prefix, or add its folder there.",
        display(uri),
        prefixes.isEmpty() ? ", which is empty" : ", or leads out of them");
  }

  private static URI parsePrefix(String prefix) {
    try {
      URI uri = new URI(prefix);
      if (isFile(uri) || isHttps(uri) || isS3(uri)) {
        return uri;
      }
    } catch (URISyntaxException e) {
      throw new UsageException(
          "data.allowed-prefixes holds something that is not a URI (%s). Percent-encode spaces and the like.",
          e.getReason());
    }
    throw new UsageException(
        "data.allowed-prefixes takes folders written as file:///data/, https://host/data/ or s3://bucket/data/, separated by commas.");
  }
}
