package io.ppls.source;

import static io.ppls.error.ErrorCode.DATA_NOT_FOUND;
import static io.ppls.source.AllowedPrefixes.display;

import io.ppls.error.JobException;
import io.ppls.error.UnavailableException;
import io.ppls.spec.Limits;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;

/** Opens an https: URI, following only redirects that stay under the allowed prefixes. */
final class HttpsDownload {
  private static final int MOST_REDIRECTS = 5;

  /** A host may be silent for this long, so a cancelled download may take as long to stop. */
  static final int TIMEOUT_MILLIS = 10_000;

  private HttpsDownload() {}

  static InputStream open(URI first, AllowedPrefixes allowed, Limits limits, Runnable check)
      throws IOException {
    URI uri = first;
    for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      check.run();
      allowed.requireHttps(uri);
      HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection();
      connection.setInstanceFollowRedirects(false);
      connection.setConnectTimeout(TIMEOUT_MILLIS);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      int status = connection.getResponseCode();
      long length = connection.getContentLengthLong();
      if (status == HttpURLConnection.HTTP_OK && length <= limits.maxBytes()) {
        return requiringLength(connection.getInputStream(), length);
      }
      String location = connection.getHeaderField("Location");
      connection.disconnect();
      if (status == HttpURLConnection.HTTP_OK) {
        limits.requireSize(length);
      }
      if (status / 100 != 3 || location == null) {
        throw failure(uri, status);
      }
      uri = uri.resolve(AllowedPrefixes.parse(location));
    }
    throw new JobException(
        DATA_NOT_FOUND,
        "%s redirects more than %d times. Give the final address.",
        display(first),
        MOST_REDIRECTS);
  }

  static boolean isTemporary(int status) {
    return status >= 500 || status == 429 || status == 408;
  }

  private static RuntimeException failure(URI uri, int status) {
    String answer = display(uri) + " answered with status " + status + ".";
    return isTemporary(status)
        ? new UnavailableException(answer)
        : new JobException(
            DATA_NOT_FOUND, "%s Check the address, and that the worker may read it.", answer);
  }

  /** A body that is cut short is a temporary fault, and must not be reported as a wrong digest. */
  static InputStream requiringLength(InputStream body, long length) {
    return new FilterInputStream(body) {
      private long seen;

      @Override
      public int read(byte[] buffer, int offset, int most) throws IOException {
        int count = super.read(buffer, offset, most);
        if (count < 0 && seen < length) {
          throw new EOFException();
        }
        seen += Math.max(0, count);
        return count;
      }
    };
  }
}
