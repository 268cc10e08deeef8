package io.ppls.wire;

import static io.ppls.error.Names.quote;

import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.format.Format;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** The calls of the Schema Registry's REST API that framing needs. Safe to share. */
public final class SchemaRegistry {
  /** The record header in which Confluent's serializers can name a value's schema. */
  public static final String HEADER = "__value_schema_id";

  private static final int MOST_CACHED = 64;
  private static final int NO_SUCH_SCHEMA = 40403;

  /** What a role that may only read gets, or anyone from a registry in read-only mode. */
  private static final Set<Integer> MAY_NOT_WRITE = Set.of(401, 403, 405, 422);

  private final RegistryHttp http;
  private final Map<String, Schema> writerSchemas = new ConcurrentHashMap<>();

  public SchemaRegistry(RegistryHttp http) {
    this.http = http;
  }

  /** The id of a format's schema as the values of a topic. It is registered if this role may. */
  public int register(String topic, Codec<?> codec, Format format) {
    String subject = "/subjects/" + topic + "-value";
    Schema schema = codec.schema(format);
    String file = format.schemaText(schema.getName());
    RegistryHttp.Answer answer = http.call(subject + "/versions", file);
    // The first release registered its generated classes' schemas, which have marks for Java.
    Stream<RegistryHttp.Answer> lookUps =
        MAY_NOT_WRITE.contains(answer.status())
            ? Stream.of(file, schema.toString()).map(text -> http.call(subject, text))
            : Stream.empty();
    return Stream.concat(Stream.of(answer), lookUps)
        .map(found -> found.body().path("id"))
        .filter(JsonNode::isInt)
        .findFirst()
        .orElseThrow(
            () ->
                answer.refusal(
                    "take or find the schema of " + topic + " in format " + format.number()))
        .intValue();
  }

  /** How many of the first bytes name a schema, by its id or its GUID; 0 if they do not. */
  static int referenceLength(byte[] bytes) {
    int length =
        bytes.length == 0
            ? 0
            : bytes[0] == 0 ? 1 + Integer.BYTES : bytes[0] == 1 ? 1 + 2 * Long.BYTES : 0;
    return length <= bytes.length ? length : 0;
  }

  /** Takes bytes that start with such a reference. */
  Schema writerSchema(byte[] reference, Schema reader) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(reference);
    String kind = bytes.get() == 0 ? "id" : "guid";
    String id =
        kind.equals("id")
            ? Integer.toString(bytes.getInt())
            : new UUID(bytes.getLong(), bytes.getLong()).toString();
    String key = id + reader.getName();
    Schema cached = writerSchemas.get(key);
    if (cached != null) {
      return cached;
    }
    RegistryHttp.Answer answer = http.call("/schemas/" + kind + "s/" + id, null);
    JsonNode body = answer.body();
    if (body.path("error_code").asInt() == NO_SUCH_SCHEMA) {
      throw new IOException("the registry has no schema with its " + kind + " " + id);
    }
    if (!body.path("schema").isTextual()) {
      throw answer.refusal("give the schema with the " + kind + " " + id);
    }
    if (!body.path("schemaType").asText("AVRO").equals("AVRO")) {
      throw new IOException(
          "its schema ("
              + kind
              + " "
              + id
              + ") is "
              + quote(body.path("schemaType").asText())
              + ", not Avro");
    }
    Schema writer = WriterSchemas.parse(body.path("schema").asText(), reader);
    if (writerSchemas.size() >= MOST_CACHED) {
      writerSchemas.clear();
    }
    writerSchemas.put(key, writer);
    return writer;
  }
}
