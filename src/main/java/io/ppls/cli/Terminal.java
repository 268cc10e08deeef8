package io.ppls.cli;

import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The streams and environment variables of a command, which a test can replace.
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

  void warn(List<FitWarning> warnings) {
    warnings.forEach(warning -> warn(FlagWords.of(warning.message())));
  }

  void warn(String message) {
    note("Warning: %s", message);
  }

  void error(String message) {
    out.flush();
    note("Error: %s", message);
  }

  /** Prints a line on standard output. Control characters in users' text are replaced. */
  @SuppressWarnings("AnnotateFormatMethod")
  void print(String format, Object... arguments) {
    out.println(Names.plain(String.format(Locale.ROOT, format, arguments)));
  }

  /** Like {@link #print}, but on standard error. */
  @SuppressWarnings("AnnotateFormatMethod")
  void note(String format, Object... arguments) {
    err.println(Names.plain(String.format(Locale.ROOT, format, arguments)));
  }
}
