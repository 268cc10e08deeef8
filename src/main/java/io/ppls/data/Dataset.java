package io.ppls.data;

import static io.ppls.error.ErrorCode.MISSING_VALUE;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The rows that a learner sees, with each column in its role.
 *
 * @param groups [row]: rows with the same number stay in one fold; empty if the folds need none
 * @param rowNumbers [row]: its number in the user's table, from 1
 */
public record Dataset(
    Predictors predictors,
    List<Category> categories,
    Responses responses,
    Weights weights,
    int[] groups,
    int[] rowNumbers) {
  /** Rows are transformed in chunks of this size, so that a dense design is never held whole. */
  public static final int CHUNK = 24;

  public Dataset {
    categories = List.copyOf(categories);
  }

  public int rowCount() {
    return rowNumbers.length;
  }

  public int[] allRows() {
    return IntStream.range(0, rowCount()).toArray();
  }

  /** The given rows, in that order. The predictors' values are not copied. */
  public Dataset subset(int[] rows) {
    return new Dataset(
        predictors.subset(rows),
        categories.stream().map(category -> category.subset(rows)).toList(),
        responses.subset(rows),
        weights.subset(rows),
        groups.length == 0 ? groups : pick(groups, rows),
        pick(rowNumbers, rows));
  }

  public Dataset withPredictors(Predictors others) {
    return new Dataset(others, categories, responses, weights, groups, rowNumbers);
  }

  public Dataset withWeights(Weights others) {
    return new Dataset(predictors, categories, responses, others, groups, rowNumbers);
  }

  public Dataset withoutCategories() {
    return new Dataset(predictors, List.of(), responses, weights, groups, rowNumbers);
  }

  public Dataset withResponse(int response) {
    return new Dataset(
        predictors,
        categories,
        new Responses(
            List.of(responses.names().get(response)),
            new double[][] {responses.values()[response]}),
        weights,
        groups,
        rowNumbers);
  }

  /** A new array of what a model takes: the row's predictors, then each category's level. */
  public double[] inputs(int row) {
    double[] inputs = new double[predictors.count() + categories.size()];
    predictors.copyRow(row, inputs);
    for (int c = 0; c < categories.size(); c++) {
      inputs[predictors.count() + c] = categories.get(c).codes()[row];
    }
    return inputs;
  }

  /**
   * Applies a function to each chunk of the rows' {@link #inputs}, and lists its results in order.
   */
  public <T> List<T> mapInputs(Function<double[][], T> function, Compute compute) {
    Ranges chunks = Ranges.ofSize(rowCount(), CHUNK);
    return compute.map(
        chunks.count(),
        chunk ->
            function.apply(
                Matrices.of(
                    chunks.end(chunk) - chunks.start(chunk),
                    i -> inputs(chunks.start(chunk) + i))));
  }

  /** [input][one of the rows]: the transpose of their {@link #inputs}. */
  public double[][] inputsByColumn(int[] rows) {
    double[][] columns = Matrices.zeros(predictors.count() + categories.size(), rows.length);
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < predictors.count(); j++) {
        columns[j][i] = predictors.get(rows[i], j);
      }
      for (int c = 0; c < categories.size(); c++) {
        columns[predictors.count() + c][i] = categories.get(c).codes()[rows[i]];
      }
    }
    return columns;
  }

  /** [predictor]: the weighted mean of the values that are there; exact for a constant column. */
  public double[] predictorMeans() {
    // Sums of differences from one row are exactly zero in a constant column.
    double[] means = predictors.row(weights.heaviestRow());
    double[] sums = new double[means.length];
    double[] values = new double[means.length];
    for (int row = 0; row < rowCount(); row++) {
      predictors.copyRow(row, values);
      Vectors.subtract(means, values);
      Vectors.addScaled(weights.of(row), values, sums);
    }
    Vectors.addScaled(1 / weights.total(), sums, means);
    return Vectors.isFinite(means) ? means : meansOfKnownValues();
  }

  /** The slower way, which passes over missing values. */
  private double[] meansOfKnownValues() {
    double[] means = new double[predictors.count()];
    double[] totals = new double[means.length];
    double[] values = new double[means.length];
    for (int row = 0; row < rowCount(); row++) {
      double weight = weights.of(row);
      predictors.copyRow(row, values);
      for (int j = 0; j < means.length; j++) {
        if (!Double.isNaN(values[j])) {
          totals[j] += weight;
          means[j] += (values[j] - means[j]) * (weight / totals[j]);
        }
      }
    }
    for (int j = 0; j < totals.length; j++) {
      if (totals[j] == 0) {
        throw new JobException(
            MISSING_VALUE,
            "Column %s has no value in one set of training rows, so it has no mean. Exclude it.",
            quote(predictors.names().get(j)));
      }
    }
    return means;
  }

  static int[] pick(int[] values, int[] rows) {
    return Arrays.stream(rows).map(row -> values[row]).toArray();
  }
}
