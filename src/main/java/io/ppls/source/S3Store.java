package io.ppls.source;

import io.ppls.error.UsageException;
import org.jspecify.annotations.Nullable;

/**
 * An S3 service. The AWS SDK is optional and slow to load, so only {@link S3Connection} names it,
 * and that is made at the first request.
 */
public final class S3Store {
  private final String endpoint;
  private final String region;
  private @Nullable S3Connection connection;

  /** Whichever is empty is left to the AWS SDK's own configuration. */
  public S3Store(String endpoint, String region) {
    this.endpoint = endpoint;
    this.region = region;
  }

  synchronized S3Connection connection() {
    if (connection == null) {
      try {
        connection = new S3Connection(endpoint, region);
      } catch (NoClassDefFoundError missing) {
        throw new UsageException(
            "s3: needs the AWS SDK. Add software.amazon.awssdk:s3 and software.amazon.awssdk:url-connection-client to your project.");
      }
    }
    return connection;
  }
}
