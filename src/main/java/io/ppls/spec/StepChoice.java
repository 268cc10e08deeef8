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
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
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
    return steps.stream().map(spec -> checked(step(spec), stretches, predictors)).toList();
  }

  /**
   * Writes a step for a spec. A type without a symbol in the schema becomes NAMED, and an option
   * without a field goes into the map of options, so neither needs a new format.
   */
  public static PreprocessingStep spec(StepType type, Map<String, Double> options) {
    PreprocessingStep spec = new PreprocessingStep();
    boolean hasSymbol = PreprocessingType.getClassSchema().hasEnumSymbol(type.name());
    spec.setType(hasSymbol ? PreprocessingType.valueOf(type.name()) : PreprocessingType.NAMED);
    spec.setName(hasSymbol ? null : type.name());
    Map<String, Double> others = new TreeMap<>();
    options.forEach(
        (name, value) -> {
          Schema.Field field = hasSymbol ? spec.getSchema().getField(name) : null;
          if (field == null) {
            others.put(name, value);
          } else {
            spec.put(field.pos(), inTypeOf(field, value));
          }
        });
    spec.setOptions(others.isEmpty() ? null : others);
    return spec;
  }

  static PreprocessingStep spec(Step step) {
    return spec(step.type(), step.options());
  }

  /** The step as it is written in --preprocess. */
  public static String inWords(PreprocessingStep spec) {
    return step(spec).inWords();
  }

  private static Object inTypeOf(Schema.Field field, double value) {
    if (field.schema().getTypes().get(1).getType() != Schema.Type.INT) {
      return value;
    }
    require(
        value == (int) value, "preprocessing.%s is %s. Use a whole number.", field.name(), value);
    return (int) value;
  }

  private static Step step(PreprocessingStep spec) {
    StepType type = type(spec);
    Map<String, Double> options = new TreeMap<>(requireNonNullElse(spec.getOptions(), Map.of()));
    for (Schema.Field field : spec.getSchema().getFields()) {
      if (spec.get(field.pos()) instanceof Number value) {
        require(
            options.put(field.name(), value.doubleValue()) == null,
            "preprocessing.%s is also among the step's options. Give it once.",
            field.name());
      }
    }
    options.forEach(
        (name, value) -> {
          String takers = typesThatTake(name);
          require(
              !takers.isEmpty(),
              "preprocessing.options has %s, which this version of ppls does not know. Upgrade the worker, or remove it.",
              quote(name));
          requireUnset(takes(type, name) ? null : value, "preprocessing." + name, takers);
        });
    return new Step(type, options);
  }

  private static StepType type(PreprocessingStep spec) {
    require(
        spec.getType() != PreprocessingType.STRETCH,
        "STRETCH is no step of a spec; it only occurs in models. Remove it.");
    if (spec.getType() != PreprocessingType.NAMED) {
      requireUnset(spec.getName(), "preprocessing.name", "the type NAMED");
      return StepType.valueOf(spec.getType().name());
    }
    String given = requireNonNullElse(spec.getName(), "");
    String name = given.toUpperCase(Locale.ROOT).replace('-', '_');
    List<String> known = Arrays.stream(StepType.values()).map(StepType::name).toList();
    require(
        known.contains(name),
        "preprocessing.name is %s. Use one of %s, or upgrade the worker.",
        quote(given),
        String.join(", ", known));
    return StepType.valueOf(name);
  }

  private static StepChoice checked(Step step, List<Stretch> stretches, List<String> predictors) {
    step.check(Stretch.longest(stretches));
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
    return new StepChoice(step, spec(step));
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
