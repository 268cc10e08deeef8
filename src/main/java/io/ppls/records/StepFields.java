package io.ppls.records;

import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FittedStep;
import io.ppls.avro.PreprocessingType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Preprocessing stages as formats 1 and 2 list them. There, a step acts on all predictors unless a
 * STRETCH marker before it names some. A reader of format 1 refuses the marker, as it should.
 */
final class StepFields {
  private static final Set<String> STRETCH_KEYS = Set.of("first", "count");
  private static final Set<String> ARRAY_KEYS = Set.of("reference", "filter");

  private StepFields() {}

  static List<StoredStage> read(List<FittedStep> steps, int predictors) {
    List<StoredStage> stages = new ArrayList<>();
    Map<String, Double> stretch = whole(predictors);
    for (FittedStep step : steps) {
      Map<String, Double> options = requireNonNullElse(step.getOptions(), Map.of());
      if (step.getType() == PreprocessingType.STRETCH) {
        stretch = options;
      } else {
        stages.add(
            new StoredStage(step.getType().name())
                .withNumbers(options)
                .withNumbers(stretch)
                .withVector("reference", step.getReference())
                .withMatrix("filter", step.getFilter()));
      }
    }
    return stages;
  }

  /** Passes over the stages that are no step of those formats. */
  static List<FittedStep> write(List<StoredStage> stages, int predictors) {
    List<FittedStep> steps = new ArrayList<>();
    Map<String, Double> current = whole(predictors);
    for (StoredStage stage : stages) {
      if (!PreprocessingType.getClassSchema().hasEnumSymbol(stage.name())) {
        continue;
      }
      Map<String, Double> stretch = numbers(stage, STRETCH_KEYS::contains);
      if (!stretch.equals(current)) {
        current = stretch;
        steps.add(new FittedStep(PreprocessingType.STRETCH, List.of(), List.of(), stretch));
      }
      Map<String, Double> options =
          numbers(stage, key -> !STRETCH_KEYS.contains(key) && !ARRAY_KEYS.contains(key));
      steps.add(
          new FittedStep(
              PreprocessingType.valueOf(stage.name()),
              stage.values("reference"),
              stage.rows("filter"),
              options.isEmpty() ? null : options));
    }
    return steps;
  }

  private static Map<String, Double> whole(int predictors) {
    return Map.of("first", 0.0, "count", (double) predictors);
  }

  private static Map<String, Double> numbers(StoredStage stage, Predicate<String> wanted) {
    Map<String, Double> numbers = new TreeMap<>();
    stage.numbers().keySet().stream()
        .filter(wanted)
        .forEach(key -> numbers.put(key, stage.number(key)));
    return numbers;
  }
}
