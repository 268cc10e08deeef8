package io.ppls.wire;

import static io.ppls.error.ErrorCode.INVALID_SPEC;
import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import io.ppls.avro.FitSpec;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.Encodings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads a spec from plain JSON. The Avro schema decides what is allowed, so both have one shape.
 */
public final class SpecJson {
  private final JsonParser json;

  private SpecJson(JsonParser json) {
    this.json = json;
  }

  /** The responses are empty if the file leaves them out, since a flag can give them. */
  public static FitSpec read(byte[] text) {
    JsonFactory factory =
        JsonFactory.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();
    try (JsonParser json = factory.createParser(Encodings.text(text))) {
      json.nextToken();
      FitSpec spec = (FitSpec) new SpecJson(json).record(FitSpec.getClassSchema(), "");
      if (json.nextToken() != null) {
        throw new JobException(
            INVALID_SPEC,
            "The spec goes on after its closing brace, at line %d. Remove the rest.",
            json.currentLocation().getLineNr());
      }
      return spec;
    } catch (JsonProcessingException e) {
      JsonLocation at = requireNonNullElse(e.getLocation(), JsonLocation.NA);
      String reason =
          e.getOriginalMessage()
              .replaceAll("(?s)(\\s*\\((start marker|for |not recognized)|: enable ).*", "");
      throw new JobException(
          INVALID_SPEC,
          "The spec is not valid JSON at line %d, column %d: %s. Correct it.",
          at.getLineNr(),
          at.getColumnNr(),
          Names.plain(reason));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private IndexedRecord record(Schema schema, String path) throws IOException {
    expect(json.currentToken() == JsonToken.START_OBJECT, path, "an object in braces");
    IndexedRecord record = (IndexedRecord) AvroBinary.DATA.newRecord(null, schema);
    String prefix = path.isEmpty() ? "" : path + ".";
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      Schema.Field field = schema.getField(json.currentName());
      if (field == null) {
        List<String> known = schema.getFields().stream().map(Schema.Field::name).toList();
        throw new JobException(
            INVALID_SPEC,
            "The spec has no field %s. Did you mean %s?",
            quote(prefix + json.currentName()),
            quote(prefix + Names.nearest(json.currentName(), known).orElseThrow()));
      }
      json.nextToken();
      record.put(field.pos(), value(field.schema(), prefix + field.name()));
    }
    for (Schema.Field field : schema.getFields()) {
      if (!field.hasDefaultValue() && record.get(field.pos()) == null) {
        expect(field.schema().getType() == Schema.Type.ARRAY, prefix + field.name(), "given");
        record.put(field.pos(), List.of());
      }
    }
    return record;
  }

  private @Nullable Object value(Schema schema, String path) throws IOException {
    JsonToken token = json.currentToken();
    return switch (schema.getType()) {
      case UNION -> token == JsonToken.VALUE_NULL ? null : value(schema.getTypes().get(1), path);
      case RECORD -> record(schema, path);
      case ARRAY -> list(schema.getElementType(), path);
      case MAP -> map(schema.getValueType(), path);
      case ENUM -> symbol(schema, path);
      case STRING -> {
        // A column named after a wavelength may be given as a number.
        expect(
            token == JsonToken.VALUE_STRING || token.isNumeric(), path, "a name in double quotes");
        yield json.getText();
      }
      case BOOLEAN -> {
        expect(token.isBoolean(), path, "true or false");
        yield json.getBooleanValue();
      }
      case DOUBLE -> {
        expect(token.isNumeric(), path, "a number");
        yield json.getDoubleValue();
      }
      case INT, LONG -> {
        expect(
            token.isNumeric() && json.getDoubleValue() == Math.rint(json.getDoubleValue()),
            path,
            "a whole number");
        yield schema.getType() == Schema.Type.INT
            ? (Object) json.getIntValue()
            : (Object) json.getLongValue();
      }
      default -> throw new IllegalStateException("No spec field is a " + schema.getType());
    };
  }

  private List<Object> list(Schema item, String path) throws IOException {
    expect(json.currentToken() == JsonToken.START_ARRAY, path, "a list in square brackets");
    List<Object> items = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      items.add(requireNonNull(value(item, path + "[" + items.size() + "]")));
    }
    return items;
  }

  /** A map of strings holds options of any type, so it takes true and false as text too. */
  private Map<String, Object> map(Schema item, String path) throws IOException {
    expect(json.currentToken() == JsonToken.START_OBJECT, path, "an object in braces");
    Map<String, Object> entries = new LinkedHashMap<>();
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String name = json.currentName();
      boolean asText = json.nextToken().isBoolean() && item.getType() == Schema.Type.STRING;
      entries.put(
          name,
          asText ? json.getText() : requireNonNull(value(item, path + "." + Names.plain(name))));
    }
    return entries;
  }

  private Object symbol(Schema schema, String path) throws IOException {
    String symbol = json.getText().strip().toUpperCase(Locale.ROOT).replace('-', '_');
    if (json.currentToken() != JsonToken.VALUE_STRING || !schema.hasEnumSymbol(symbol)) {
      throw new JobException(
          INVALID_SPEC,
          "In the spec, %s is %s. Use one of %s.%s",
          path,
          quote(json.getText()),
          String.join(", ", schema.getEnumSymbols()),
          Names.suggestion(symbol, schema.getEnumSymbols()));
    }
    return AvroBinary.DATA.createEnum(symbol, schema);
  }

  private void expect(boolean holds, String path, String what) {
    if (!holds) {
      throw new JobException(
          INVALID_SPEC,
          "%s must be %s (line %d).",
          path.isEmpty() ? "The spec" : "In the spec, " + path,
          what,
          json.currentLocation().getLineNr());
    }
  }
}
