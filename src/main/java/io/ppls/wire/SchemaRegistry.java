package io.ppls.wire;

import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.error.UnavailableException;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The two calls of the Schema Registry's REST API that framing needs. Safe to share. */
public final class SchemaRegistry {
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final int TIMEOUT_MILLIS = 10_000;
  private static final int MOST_CACHED = 64;

  private final String url;
  private final String credentials;
  private final ObjectMapper json = new ObjectMapper();
  private final Map<String, Schema> writerSchemas = new ConcurrentHashMap<>();

  /** Credentials are user:password for basic authentication, or empty. */
  public SchemaRegistry(String url, String credentials) {
    this.url = url.replaceAll("/+$", "");
    this.credentials = credentials;
  }

  /** Registers a schema, or finds it registered, as the values of a topic. Returns its id. */
  public int register(String topic, Schema schema) {
    JsonNode request = json.createObjectNode().put("schema", schema.toString());
    JsonNode answer = call("/subjects/" + topic + "-value/versions", request);
    if (!answer.path("id").isInt()) {
      throw unavailable("did not register the schema of " + topic);
    }
    return answer.path("id").intValue();
  }

  Schema writerSchema(int id, Schema reader) throws IOException {
    String key = id + reader.getName();
    Schema cached = writerSchemas.get(key);
    if (cached != null) {
      return cached;
    }
    JsonNode answer = call("/schemas/ids/" + id, null);
    if (answer.path("error_code").asInt() == 40403) {
      throw new IOException("the registry has no schema with its id " + id);
    }
    if (!answer.path("schema").isTextual()) {
      throw unavailable("gave no schema for the id " + id);
    }
    if (!answer.path("schemaType").asText("AVRO").equals("AVRO")) {
      throw new IOException(
          "its schema (id "
              + id
              + ") is "
              + quote(answer.path("schemaType").asText())
              + ", not Avro");
    }
    Schema writer = WriterSchemas.parse(answer.path("schema").asText(), reader);
    if (writerSchemas.size() >= MOST_CACHED) {
      writerSchemas.clear();
    }
    writerSchemas.put(key, writer);
    return writer;
  }

  /** Returns the body of a 200 or a 404. All else may pass, and is no job's fault. */
  private JsonNode call(String path, @Nullable JsonNode post) {
    try {
      HttpURLConnection connection =
          (HttpURLConnection) URI.create(url + path).toURL().openConnection();
      connection.setInstanceFollowRedirects(false);
      connection.setConnectTimeout(TIMEOUT_MILLIS);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      connection.setRequestProperty("Accept", MEDIA_TYPE + ", application/json");
      if (!credentials.isEmpty()) {
        connection.setRequestProperty(
            "Authorization",
            "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)));
      }
      if (post != null) {
        connection.setRequestProperty("Content-Type", MEDIA_TYPE);
        connection.setDoOutput(true);
        json.writeValue(connection.getOutputStream(), post);
      }
      int status = connection.getResponseCode();
      try (InputStream body =
          status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
        if (body == null
            || (status != HttpURLConnection.HTTP_OK
                && status != HttpURLConnection.HTTP_NOT_FOUND)) {
          throw unavailable("answered with status " + status);
        }
        return json.readTree(body.readNBytes(2 * WriterSchemas.LONGEST_TEXT));
      }
    } catch (IOException e) {
      throw unavailable("cannot be reached (" + e.getClass().getSimpleName() + ")");
    }
  }

  private static UnavailableException unavailable(String what) {
    return new UnavailableException("The Schema Registry " + what + ".");
  }
}
