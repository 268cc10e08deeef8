package io.ppls.cli;

import static io.ppls.error.Names.quote;

import io.ppls.avro.PreprocessingStep;
import io.ppls.error.UsageException;
import io.ppls.preprocessing.StepType;
import io.ppls.spec.StepChoice;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Parses one step of --preprocess: its name, and then its options, each after a colon. */
final class StepFlag {
  private StepFlag() {}

  /** Lists the steps for the help, as in sg:WINDOW:DEGREE:DERIVATIVE. */
  static final class Forms implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Arrays.stream(StepType.values())
          .map(
              type ->
                  type.flag()
                      + type.options().stream()
                          .map(option -> ":" + option.name().toUpperCase(Locale.ROOT))
                          .collect(Collectors.joining()))
          .iterator();
    }
  }

  static PreprocessingStep parse(String text) {
    String[] parts = text.split(":", -1);
    StepType type =
        Arrays.stream(StepType.values())
            .filter(
                known ->
                    known.flag().equalsIgnoreCase(parts[0])
                        || known.name().equalsIgnoreCase(parts[0].replace('-', '_')))
            .filter(known -> parts.length - 1 <= known.options().size())
            .findFirst()
            .orElseThrow(() -> unknown(text));
    Map<String, Double> options = new LinkedHashMap<>();
    for (int i = 1; i < parts.length; i++) {
      if (!parts[i].matches("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
        throw unknown(text);
      }
      options.put(type.options().get(i - 1).name(), Double.parseDouble(parts[i]));
    }
    return StepChoice.spec(type, options);
  }

  private static UsageException unknown(String text) {
    return new UsageException(
        "--preprocess has no step %s. Use one of %s; for example, sg:11:2:1.",
        quote(text), String.join(", ", new Forms()));
  }
}
