package io.ppls.wire;

import static io.ppls.error.Names.quote;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.error.UnavailableException;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** Calls a Schema Registry. This is not a record, because its toString would show secrets. */
public final class RegistryHttp {
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final int TIMEOUT_MILLIS = 10_000;

  /** The body is a missing node unless it is JSON. */
  record Answer(int status, JsonNode body) {
    /** A refusal may be temporary and is not the job's fault, so the job is tried again. */
    UnavailableException refusal(String request) {
      String reason =
          body.path("message").isTextual() ? ", " + quote(body.path("message").asText()) : "";
      return new UnavailableException(
          "The Schema Registry did not " + request + " (status " + status + reason + ").");
    }
  }

  private final String url;
  private final String authorization;
  private final @Nullable SSLSocketFactory sockets;
  private final ObjectMapper json = new ObjectMapper();

  /** The authorization is the value of the Authorization header, or empty for none. */
  public RegistryHttp(String url, String authorization, @Nullable SSLSocketFactory sockets) {
    this.url = url.replaceAll("/+$", "");
    this.authorization = authorization;
    this.sockets = sockets;
  }

  /** Sends a POST with the schema if there is one, and otherwise a GET. */
  Answer call(String path, @Nullable String schema) {
    try {
      HttpURLConnection connection = connect(path);
      if (schema != null) {
        connection.setRequestProperty("Content-Type", MEDIA_TYPE);
        connection.setDoOutput(true);
        json.writeValue(connection.getOutputStream(), Map.of("schema", schema));
      }
      int status = connection.getResponseCode();
      try (InputStream body =
          status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
        return new Answer(
            status,
            body == null
                ? json.missingNode()
                : json.readTree(body.readNBytes(2 * WriterSchemas.LONGEST_TEXT)));
      } catch (JsonProcessingException notJson) {
        return new Answer(status, json.missingNode());
      }
    } catch (IOException e) {
      String remedy =
          e instanceof SSLHandshakeException
              ? " If its certificate is private, set registry.truststore."
              : "";
      throw new UnavailableException(
          "The Schema Registry cannot be reached (" + e.getClass().getSimpleName() + ")." + remedy);
    }
  }

  private HttpURLConnection connect(String path) throws IOException {
    HttpURLConnection connection =
        (HttpURLConnection) URI.create(url + path).toURL().openConnection();
    if (sockets != null && connection instanceof HttpsURLConnection secure) {
      secure.setSSLSocketFactory(sockets);
    }
    connection.setInstanceFollowRedirects(false);
    connection.setConnectTimeout(TIMEOUT_MILLIS);
    connection.setReadTimeout(TIMEOUT_MILLIS);
    connection.setRequestProperty("Accept", MEDIA_TYPE + ", application/json");
    if (!authorization.isEmpty()) {
      connection.setRequestProperty("Authorization", authorization);
    }
    return connection;
  }
}
