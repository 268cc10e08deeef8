package io.ppls.prediction;

import static io.ppls.error.ErrorCode.RAGGED_ROWS;

import io.ppls.design.Indicators;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.Domains;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import io.ppls.model.Classifier;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Predicts and checks single rows with a calibration. Safe to share between threads. A row's
 * <i>inputs</i> are its predictors, followed by what {@link #level} gives for each category.
 */
public final class Predictor {
  /** Stands for a level that no training row had. */
  public static final double UNSEEN = -1;

  private final Calibration calibration;
  private final Variables variables;
  private final LearnedPreprocessing filling;

  /** [category]: the position of each level that training rows had. */
  private final List<Map<String, Integer>> levels;

  private final Compute compute = Compute.onCallingThread();

  public Predictor(Calibration calibration) {
    this.calibration = calibration;
    this.variables = calibration.variables();
    this.filling =
        new LearnedPreprocessing(calibration.model().sharedPreprocessing().fillValues(), List.of());
    this.levels = variables.categories().stream().map(Predictor::seenLevels).toList();
  }

  public Calibration calibration() {
    return calibration;
  }

  /** A level's input, by its name. The empty name is a missing value, unless it is a level. */
  public double level(int category, String name) {
    Integer position = levels.get(category).get(name);
    return position != null
        ? position
        : name.isEmpty() && filling.fillValues().length == 0 ? Double.NaN : UNSEEN;
  }

  /**
   * Returns one value per response. All are NaN if an input is missing and the model cannot fill it
   * in, or if the preprocessing cannot take a value.
   */
  public double[] predict(double[] inputs) {
    return filled(inputs)
        .map(row -> calibration.model().predict(new double[][] {row}, compute)[0])
        .filter(Vectors::isFinite)
        .orElseGet(() -> Vectors.filled(variables.responses().size(), Double.NaN));
  }

  /** T2 is taken among the model's own components wherever it has some. */
  public RowCheck check(double[] inputs) {
    List<String> outside = new ArrayList<>();
    for (int j = 0; j < variables.minimums().length; j++) {
      if (inputs[j] < variables.minimums()[j] || inputs[j] > variables.maximums()[j]) {
        outside.add(variables.predictors().get(j));
      }
    }
    Optional<double[]> row = filled(inputs);
    Domains domains = calibration.domains();
    if (row.isEmpty() || domains.forNovelty().isEmpty()) {
      return new RowCheck(
          outside,
          RowCheck.Distance.UNKNOWN,
          RowCheck.Distance.UNKNOWN,
          Double.NaN,
          levelSpan(inputs));
    }
    ApplicabilityDomain domain = domains.forNovelty().get();
    ApplicabilityDomain forT2 = domains.own().orElse(domain);
    ScoreSpace.Place place = domain.locate(row.get(), compute);
    boolean hasBoth = domains.own().isPresent() && domains.principal().isPresent();
    return new RowCheck(
        outside,
        new RowCheck.Distance(
            (hasBoth ? forT2.locate(row.get(), compute) : place).t2(), forT2.t2Limit()),
        Double.isFinite(domain.qLimit())
            ? new RowCheck.Distance(place.q(), domain.qLimit())
            : RowCheck.Distance.UNKNOWN,
        calibration.model() instanceof Classifier classifier
            ? Math.max(domain.novelty(place), classifier.novelty(row.get().clone(), compute))
            : domain.novelty(place),
        levelSpan(inputs));
  }

  /** Where the row lies among the model's own components; nowhere with a gap or without those. */
  public Optional<ScoreSpace.Place> place(double[] inputs) {
    return filled(inputs)
        .flatMap(row -> calibration.domains().own().map(own -> own.locate(row, compute)));
  }

  private double[] levelSpan(double[] inputs) {
    int first = variables.predictors().size();
    int[] unseen = IntStream.range(first, inputs.length).filter(j -> inputs[j] == UNSEEN).toArray();
    if (unseen.length == 0) {
      return new double[0];
    }
    double[] average = predict(inputs);
    double[] span = new double[average.length];
    for (int column : unseen) {
      double[] farthest = new double[average.length];
      for (int level : levels.get(column - first).values()) {
        double[] known = inputs.clone();
        known[column] = level;
        double[] predicted = predict(known);
        Arrays.setAll(farthest, r -> Math.max(farthest[r], Math.abs(predicted[r] - average[r])));
      }
      Vectors.add(farthest, span);
    }
    return span;
  }

  /**
   * A row's inputs without gaps, from its predictors and the name of its level in each category.
   */
  public Optional<double[]> filled(double[] predictors, IntFunction<String> levelNames) {
    return filled(new UnseenLevels(this).inputs(predictors, levelNames));
  }

  /** Returns a copy without gaps, or nothing if the row has one that the model cannot fill. */
  public Optional<double[]> filled(double[] inputs) {
    int count = variables.predictors().size() + levels.size();
    if (inputs.length != count) {
      throw new JobException(
          RAGGED_ROWS,
          "The row has %d values, but the model has %d predictors. Give one value for each.",
          inputs.length,
          count);
    }
    double[] row = inputs.clone();
    filling.apply(row);
    return Optional.of(row).filter(Vectors::isFinite);
  }

  private static Map<String, Integer> seenLevels(Indicators category) {
    Map<String, Integer> seen = new HashMap<>();
    IntStream.range(0, category.size())
        .filter(category::wasSeen)
        .forEach(level -> seen.put(category.levels().get(level), level));
    return seen;
  }
}
