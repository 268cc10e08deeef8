package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What one command, run in this JVM, printed and returned. */
public record Run(int status, String out, String err) {
  public static Run of(Object... arguments) {
    return withInput(new byte[0], arguments);
  }

  /** A list among the arguments is spread out. */
  static Run withInput(byte[] input, Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words =
        Arrays.stream(arguments)
            .flatMap(each -> each instanceof List<?> list ? list.stream() : Stream.of(each))
            .map(String::valueOf)
            .toArray(String[]::new);
    int status =
        Main.run(
            new Terminal(
                new ByteArrayInputStream(input),
                new PrintWriter(out),
                new PrintWriter(err),
                Map.of(),
                false),
            words);
    return new Run(status, out.toString(), err.toString());
  }

  public JsonNode json() throws IOException {
    return new ObjectMapper().readTree(out);
  }

  public Run succeeded() {
    assertThat(status).as(err).isZero();
    return this;
  }
}
