package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_SPEC;
import static io.ppls.error.Names.quote;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.requireUnset;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.PreprocessingStep;
import io.ppls.avro.PreprocessingType;
import io.ppls.data.Stretch;
import io.ppls.error.JobException;
import io.ppls.preprocessing.Step;
import io.ppls.preprocessing.StepType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** One preprocessing step of a spec, and that part of the spec with its defaults. */
public record StepChoice(Step step, PreprocessingStep effective) {
  private static final int MOST_STEPS = 16;

  static List<StepChoice> of(
      @Nullable List<PreprocessingStep> given, List<Stretch> stretches, List<String> predictors) {
    List<PreprocessingStep> steps = requireNonNullElse(given, List.of());
    require(
        steps.size() <= MOST_STEPS,
        "preprocessing has %d steps. Use at most %d.",
        steps.size(),
        MOST_STEPS);
    return steps.stream().map(step -> of(step, stretches, predictors)).toList();
  }

  static PreprocessingStep spec(Step step) {
    PreprocessingStep spec = new PreprocessingStep();
    spec.setType(PreprocessingType.valueOf(step.type().name()));
    step.options().forEach((name, value) -> set(spec, name, value));
    return spec;
  }

  /** As in --preprocess. */
  public static String inWords(PreprocessingStep spec) {
    return step(spec).inWords();
  }

  /** Sets an option by its name in the schema, as the kind of number that the schema gives it. */
  public static void set(PreprocessingStep spec, String option, double value) {
    boolean whole =
        spec.getSchema().getField(option).schema().getTypes().get(1).getType() == Schema.Type.INT;
    require(
        !whole || value == (int) value,
        "preprocessing.%s is %s. Use a whole number.",
        option,
        value);
    spec.put(option, whole ? (Object) (int) value : (Object) value);
  }

  private static StepChoice of(
      PreprocessingStep spec, List<Stretch> stretches, List<String> predictors) {
    Step step = step(spec);
    check(step, stretches, predictors);
    return new StepChoice(step, spec(step));
  }

  private static Step step(PreprocessingStep spec) {
    require(
        spec.getType() != PreprocessingType.STRETCH,
        "STRETCH is no step of a spec; it only occurs in models. Remove it.");
    StepType type = StepType.valueOf(spec.getType().name());
    Map<String, Double> options = new HashMap<>();
    for (Schema.Field field : spec.getSchema().getFields()) {
      if (spec.get(field.pos()) instanceof Number value) {
        requireUnset(
            takes(type, field.name()) ? null : value,
            "preprocessing." + field.name(),
            typesThatTake(field.name()));
        options.put(field.name(), value.doubleValue());
      }
    }
    return new Step(type, options);
  }

  private static void check(Step step, List<Stretch> stretches, List<String> predictors) {
    step.check(stretches.stream().mapToInt(Stretch::count).max().orElseThrow());
    for (Stretch stretch : stretches) {
      try {
        step.check(stretch.count());
      } catch (JobException tooShort) {
        throw new JobException(
            INVALID_SPEC,
            "%s That is for the %d columns from %s to %s, which gaps part from the rest; or list them in exclude.",
            String.valueOf(tooShort.getMessage()),
            stretch.count(),
            quote(predictors.get(stretch.first())),
            quote(predictors.get(stretch.end() - 1)));
      }
    }
  }

  private static boolean takes(StepType type, String option) {
    return type.options().stream().anyMatch(known -> known.name().equals(option));
  }

  private static String typesThatTake(String option) {
    return Arrays.stream(StepType.values())
        .filter(type -> takes(type, option))
        .map(StepType::name)
        .collect(Collectors.joining(", "));
  }
}
