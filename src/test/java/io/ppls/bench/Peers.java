package io.ppls.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.source.JobTables;
import io.ppls.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Asks src/bench/peers.py to time the other programs. It answers nothing about one that is missing.
 */
final class Peers {
  private Peers() {}

  /** Passes the peer a file of the table's doubles, row after row, as its first argument. */
  static JsonNode askAbout(Table table, String question, Object... arguments) throws IOException {
    Path file =
        Files.write(
            Files.createTempFile("ppls-bench", ".f64"), JobTables.pack(table).getPacked().array());
    try {
      return ask(
          Stream.concat(Stream.of(question, file, table.rows().length), Stream.of(arguments))
              .toArray());
    } finally {
      Files.delete(file);
    }
  }

  static JsonNode ask(Object... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(System.getenv().getOrDefault("PYTHON", "python3"), "src/bench/peers.py"));
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    // These would hold OpenBLAS to an older processor's kernels.
    builder.environment().keySet().removeAll(Set.of("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"));
    // Otherwise every temporary array is mapped afresh, and page faults swamp the arithmetic.
    builder.environment().put("MALLOC_MMAP_THRESHOLD_", Integer.toString(1 << 25));
    builder.environment().put("MALLOC_TRIM_THRESHOLD_", Integer.toString(1 << 30));
    Process process = builder.start();
    JsonNode answer = new ObjectMapper().readTree(process.getInputStream().readAllBytes());
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(
          "peers.py failed. It needs NumPy; set PYTHON to an interpreter that has it.");
    }
    return answer;
  }
}
