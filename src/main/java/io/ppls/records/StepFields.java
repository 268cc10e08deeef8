package io.ppls.records;

import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FittedStep;
import io.ppls.avro.PreprocessingType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Preprocessing stages as formats 1 and 2 list them. There, a step acts on all predictors unless a
 * STRETCH marker before it names some. A reader of format 1 refuses the marker, as it should.
 */
final class StepFields {
  private static final Set<String> STRETCH_KEYS = Set.of("first", "count");

  /**
   * The steps of format 2, with the options that its readers apply. They ignore any other option,
   * so a step with one must not be stored here.
   */
  private static final Map<String, Set<String>> RELEASED_OPTIONS =
      Map.of(
          "SNV",
          Set.of(),
          "MSC",
          Set.of(),
          "SAVITZKY_GOLAY",
          Set.of(),
          "DETREND",
          Set.of("degree"),
          "EMSC",
          Set.of("degree"),
          "ALS_BASELINE",
          Set.of("smoothness", "asymmetry"),
          "ABSORBANCE",
          Set.of());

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

  /** Leaves out the stages and arrays that those formats do not have. */
  static List<FittedStep> write(List<StoredStage> stages, int predictors) {
    List<FittedStep> steps = new ArrayList<>();
    Map<String, Double> current = whole(predictors);
    for (StoredStage stage : stages) {
      Set<String> released = RELEASED_OPTIONS.get(stage.name());
      if (released == null) {
        continue;
      }
      Map<String, Double> stretch = numbers(stage, STRETCH_KEYS);
      if (!stretch.equals(current)) {
        current = stretch;
        steps.add(new FittedStep(PreprocessingType.STRETCH, List.of(), List.of(), stretch));
      }
      Map<String, Double> options = numbers(stage, released);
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

  private static Map<String, Double> numbers(StoredStage stage, Set<String> keys) {
    Map<String, Double> numbers = new TreeMap<>();
    keys.stream().filter(stage::has).forEach(key -> numbers.put(key, stage.number(key)));
    return numbers;
  }
}
