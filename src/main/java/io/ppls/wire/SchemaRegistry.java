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

/** The calls of the Schema Registry's REST API that framing needs. Thread-safe. */
public final class SchemaRegistry {
  /** The record header in which Confluent's serializers can name a value's schema. */
  public static final String HEADER = "__value_schema_id";

  /** A value in the registry's framing starts with a zero and its schema's id. */
  static final int PREFIX_BYTES = 1 + Integer.BYTES;

  private static final int MOST_CACHED = 64;
  private static final int NO_SUCH_SCHEMA = 40403;

  /** The HTTP statuses for a user who may only read, or from a registry in read-only mode. */
  private static final Set<Integer> MAY_NOT_WRITE = Set.of(401, 403, 405, 422);

  /** The HTTP statuses for a subject that this user may not read, or that lacks the schema. */
  private static final Set<Integer> NOT_IN_SUBJECT = Set.of(403, 404);

  private final RegistryHttp http;
  private final Map<String, String> topics;
  private final Map<String, Schema> writerSchemas = new ConcurrentHashMap<>();

  /** The map gives the topic of each kind of record, by the record's name. */
  public SchemaRegistry(RegistryHttp http, Map<String, String> topics) {
    this.http = http;
    this.topics = Map.copyOf(topics);
  }

  /** Registers a format's schema for a topic's values, or else looks it up, and returns its id. */
  public int register(String topic, Codec<?> codec, Format format) {
    String subject = "/subjects/" + subject(topic);
    Schema schema = codec.schema(format);
    String file = format.schemaText(schema.getName());
    RegistryHttp.Answer answer = http.call(subject + "/versions", file);
    // The subject may hold the generated class's form of the schema, with avro.java.string marks.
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

  static boolean isFramed(byte[] value) {
    return value.length > PREFIX_BYTES && value[0] == 0;
  }

  /** A reference to a schema is a zero and its id, or a one and its GUID. */
  static boolean startsWithReference(byte[] bytes) {
    return (bytes.length >= PREFIX_BYTES && bytes[0] == 0)
        || (bytes.length >= 1 + 2 * Long.BYTES && bytes[0] == 1);
  }

  /** Fetches the schema whose reference the bytes start with. */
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
    RegistryHttp.Answer answer =
        kind.equals("id") ? lookUp(id, reader) : http.call("/schemas/guids/" + id, null);
    JsonNode body = answer.body();
    if (body.path("error_code").asInt() == NO_SUCH_SCHEMA) {
      throw new IOException("the registry has no schema with its " + kind + " " + id);
    }
    if (!body.path("schema").isTextual()) {
      throw answer.refusal("give the schema with the " + kind + " " + id);
    }
    String type = body.path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      throw new IOException("its schema (%s %s) is %s, not Avro".formatted(kind, id, quote(type)));
    }
    Schema writer = WriterSchemas.parse(body.path("schema").asText(), reader);
    if (writerSchemas.size() >= MOST_CACHED) {
      writerSchemas.clear();
    }
    writerSchemas.put(key, writer);
    return writer;
  }

  /**
   * Each context of a registry numbers its own schemas, and the subject tells which one is meant.
   */
  private RegistryHttp.Answer lookUp(String id, Schema reader) {
    String path = "/schemas/ids/" + id;
    String topic = topics.get(reader.getName());
    if (topic != null) {
      RegistryHttp.Answer answer = http.call(path + "?subject=" + subject(topic), null);
      if (!NOT_IN_SUBJECT.contains(answer.status())) {
        return answer;
      }
    }
    // A sender may name its subjects otherwise, as after the record.
    return http.call(path, null);
  }

  private static String subject(String topic) {
    return topic + "-value";
  }
}
