package io.ppls.cli;

import io.ppls.avro.Warning;
import io.ppls.error.Names;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;

/**
 * A command's surroundings.
 *
 * @param interactive whether a person is watching standard error
 */
record Terminal(
    InputStream in,
    PrintWriter out,
    PrintWriter err,
    Map<String, String> environment,
    boolean interactive) {
  /** Opens a file, or standard input for "-". */
  InputStream open(String file) throws IOException {
    if (file.equals("-")) {
      return in;
    }
    return Files.newInputStream(UserFiles.existing(file));
  }

  void warn(List<Warning> warnings) {
    warnings.forEach(warning -> warn(FlagWords.of(warning.getMessage())));
  }

  void warn(String message) {
    err.println("Warning: " + Names.plain(message));
  }
}
