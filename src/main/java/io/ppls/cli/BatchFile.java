package io.ppls.cli;

import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.ppls.error.UsageException;
import io.ppls.table.cells.Encodings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** Reads a batch of jobs, one per line of JSON. */
final class BatchFile {
  private static final List<String> FIELDS = List.of("jobId", "data", "spec");

  /**
   * One job of the batch.
   *
   * @param number its line number, from 1
   * @param spec its spec as JSON; empty if the line has none
   */
  record Entry(int number, String jobId, String data, byte[] spec) {}

  private BatchFile() {}

  static List<Entry> read(String file, boolean needsIds, Terminal terminal) throws IOException {
    List<String> lines;
    try (InputStream in = terminal.open(file)) {
      lines = Encodings.text(in.readAllBytes()).lines().toList();
    }
    ObjectMapper json =
        JsonMapper.builder()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();
    List<Entry> entries = new ArrayList<>();
    for (int number = 1; number <= lines.size(); number++) {
      try {
        if (!lines.get(number - 1).isBlank()) {
          entries.add(entry(number, json.readTree(lines.get(number - 1)), Path.of(file), needsIds));
        }
      } catch (JsonProcessingException e) {
        throw fault(number, "It is not valid JSON. Write each job as one object on one line.");
      }
    }
    if (entries.isEmpty()) {
      throw new UsageException("%s holds no job. Write one JSON object per line.", quote(file));
    }
    return entries;
  }

  static UsageException fault(int number, String message) {
    return new UsageException("Line %d of the batch: %s Nothing was sent.", number, message);
  }

  private static Entry entry(int number, JsonNode line, Path file, boolean needsId) {
    line.fieldNames()
        .forEachRemaining(
            name -> {
              if (!FIELDS.contains(name)) {
                throw fault(
                    number, "There is no field " + quote(name) + ". Use jobId, data and spec.");
              }
            });
    if (!line.path("data").isTextual() || line.get("data").asText().equals("-")) {
      throw fault(number, "Give the name of a file as data.");
    }
    if (line.hasNonNull("jobId") && !line.get("jobId").isValueNode()) {
      throw fault(number, "Give text as jobId.");
    }
    if (needsId && !line.hasNonNull("jobId")) {
      throw fault(number, "--once tells jobs apart by their id. Give a jobId.");
    }
    String data = line.get("data").asText();
    return new Entry(
        number,
        line.hasNonNull("jobId") ? line.get("jobId").asText() : UUID.randomUUID().toString(),
        Files.exists(Path.of(data)) || !Files.exists(file.resolveSibling(data))
            ? data
            : file.resolveSibling(data).toString(),
        (line.hasNonNull("spec") ? line.get("spec").toString() : "").getBytes(UTF_8));
  }
}
