package io.ppls.source;

import static io.ppls.error.ErrorCode.DATA_NOT_FOUND;
import static io.ppls.source.AllowedPrefixes.display;
import static java.util.Objects.requireNonNullElse;

import io.ppls.error.JobException;
import io.ppls.error.UnavailableException;
import io.ppls.error.UsageException;
import io.ppls.spec.Limits;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.AwsProfileRegionProvider;
import software.amazon.awssdk.regions.providers.AwsRegionProviderChain;
import software.amazon.awssdk.regions.providers.SystemSettingsRegionProvider;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Exception;

/**
 * Gets and puts objects with the AWS SDK. The texts of its exceptions can quote a key or a
 * signature, so none of them is passed on.
 */
final class S3Connection {
  private static final String NO_CREDENTIALS =
      "No AWS credentials could be had for %s. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, a profile or a role %s.";

  private final AwsCredentialsProvider credentials = DefaultCredentialsProvider.builder().build();
  private final S3Client client;
  private volatile boolean hadCredentials;

  S3Connection(String endpoint, String region) {
    Duration timeout = Duration.ofMillis(HttpsDownload.TIMEOUT_MILLIS);
    S3ClientBuilder builder =
        S3Client.builder()
            .httpClientBuilder(
                UrlConnectionHttpClient.builder().connectionTimeout(timeout).socketTimeout(timeout))
            .credentialsProvider(credentials)
            .region(region.isEmpty() ? configuredRegion() : Region.of(region))
            // The SHA-256 checks the content, and many stores lack Amazon's newer checksums.
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
    if (endpoint.isEmpty()) {
      builder.crossRegionAccessEnabled(true);
    } else {
      builder.endpointOverride(URI.create(endpoint)).forcePathStyle(true);
    }
    this.client = builder.build();
  }

  /** Unlike the SDK's own search, this does not wait for an EC2 metadata service to answer. */
  private static Region configuredRegion() {
    return new AwsRegionProviderChain(
            new SystemSettingsRegionProvider(),
            new AwsProfileRegionProvider(),
            () -> Region.US_EAST_1)
        .getRegion();
  }

  /** It asks once, since the worker tries the whole job again. */
  InputStream open(URI uri, Limits limits) {
    if (!findsCredentials(uri)) {
      throw new JobException(DATA_NOT_FOUND, NO_CREDENTIALS, display(uri), "for the worker");
    }
    ResponseInputStream<GetObjectResponse> body;
    try {
      body =
          client.getObject(
              get ->
                  get.bucket(uri.getRawAuthority())
                      .key(key(uri))
                      .overrideConfiguration(
                          request ->
                              request.addPlugin(
                                  config ->
                                      config.overrideConfiguration(
                                          all ->
                                              all.retryStrategy(AwsRetryStrategy.doNotRetry())))));
    } catch (SdkException e) {
      throw new JobException(
          DATA_NOT_FOUND,
          "%s Check the bucket, the key, and that the worker may read it.",
          lastingFault(uri, e));
    }
    long length = requireNonNullElse(body.response().contentLength(), -1L);
    if (length > limits.maxBytes()) {
      body.abort();
      limits.requireSize(length);
    }
    return HttpsDownload.requiringLength(body, length);
  }

  /** S3 shows an object only when it has all of it. */
  void put(URI uri, StagedTable table) {
    if (!findsCredentials(uri)) {
      throw new UsageException(NO_CREDENTIALS, display(uri), "here");
    }
    try {
      client.putObject(
          put -> put.bucket(uri.getRawAuthority()).key(key(uri)),
          RequestBody.fromContentProvider(table::open, table.length(), "application/octet-stream"));
    } catch (SdkException e) {
      throw new UsageException(
          "%s Check data.stage, and that you may write there.", lastingFault(uri, e));
    }
  }

  /** A source of credentials that has worked before is taken to be down for a while. */
  private boolean findsCredentials(URI uri) {
    try {
      credentials.resolveCredentials();
      hadCredentials = true;
      return true;
    } catch (SdkException e) {
      if (hadCredentials) {
        throw new UnavailableException(
            "The AWS credentials for " + display(uri) + " could not be renewed.");
      }
      return false;
    }
  }

  /** Words the store's refusal, or throws an UnavailableException if a later try may succeed. */
  private static String lastingFault(URI uri, SdkException fault) {
    if (!(fault instanceof S3Exception refusal)) {
      Throwable cause = requireNonNullElse(fault.getCause(), fault);
      throw new UnavailableException(
          "The store of %s does not answer (%s)."
              .formatted(display(uri), cause.getClass().getSimpleName()));
    }
    String code = refusal.awsErrorDetails() == null ? null : refusal.awsErrorDetails().errorCode();
    String answer =
        "%s answered with status %d%s."
            .formatted(
                display(uri),
                refusal.statusCode(),
                code != null && code.matches("[A-Za-z]{1,50}") ? " (" + code + ")" : "");
    // S3 reports a slow request with status 400.
    if (HttpsDownload.isTemporary(refusal.statusCode()) || "RequestTimeout".equals(code)) {
      throw new UnavailableException(answer);
    }
    return answer;
  }

  private static String key(URI uri) {
    return uri.getPath().substring(1);
  }
}
