package io.ppls.preprocessing;

import static io.ppls.error.ErrorCode.INVALID_SPEC;
import static java.util.Objects.requireNonNull;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * One step of preprocessing, as a spec gives it.
 *
 * @param options the options by name, with the defaults filled in
 */
public record Step(StepType type, Map<String, Double> options) {
  public Step {
    Map<String, Double> all = new HashMap<>(options);
    type.options().forEach(option -> all.putIfAbsent(option.name(), option.fallback()));
    options = Map.copyOf(all);
  }

  /** The step as it is written in --preprocess. */
  public String inWords() {
    return type.flag()
        + type.options().stream()
            .map(option -> ":" + Numbers.brief(requireNonNull(options.get(option.name()))))
            .collect(Collectors.joining());
  }

  /** Throws a JobException unless the options suit rows of {@code width} values. */
  public void check(int width) {
    requireNonNull(preprocessor(width));
  }

  Preprocessor preprocessor(int width) {
    return type.factory().create(this, width);
  }

  double number(StepType.Option option, double least, double most) {
    double value = requireNonNull(options.get(option.name()));
    require(
        value >= least && value <= most,
        "preprocessing.%s is %s. Use from %s to %s.",
        option.name(),
        Numbers.brief(value, 10),
        Numbers.brief(least),
        Numbers.brief(most));
    return value;
  }

  int whole(StepType.Option option, int least) {
    double given = requireNonNull(options.get(option.name()));
    int value = (int) given;
    require(value == given, "preprocessing.%s is %s. Use a whole number.", option.name(), given);
    require(value >= least, "preprocessing.%s is %d. Use %d or more.", option.name(), value, least);
    return value;
  }

  void requireWidth(int width, long least) {
    require(
        width >= least,
        "%s works along a spectrum, and would leave nothing of %d predictors. Remove the step.",
        type,
        width);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  static void require(boolean holds, String format, Object... arguments) {
    if (!holds) {
      throw new JobException(INVALID_SPEC, format, arguments);
    }
  }
}
