package io.ppls.preprocessing;

import static io.ppls.error.ErrorCode.NUMERICAL_RANGE;
import static io.ppls.error.Names.quote;

import io.ppls.data.Dataset;
import io.ppls.data.Stretch;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.List;

/**
 * A dataset whose preprocessing may be only partly done.
 *
 * @param done the preprocessing that has been applied to the data
 */
public record Preprocessed(Dataset data, LearnedPreprocessing done, Preprocessing remaining) {
  public static Preprocessed untouched(Dataset data, Preprocessing all) {
    return new Preprocessed(data, new LearnedPreprocessing(new double[0], List.of()), all);
  }

  /** Learns what remains from the training rows, and applies it to all rows. */
  public Preprocessed finish(int[] trainingRows, Compute compute) {
    return advance(remaining.steps().size(), trainingRows, compute);
  }

  Preprocessed advance(int count, int[] trainingRows, Compute compute) {
    if (count == 0 && !remaining.fillsGaps()) {
      return this;
    }
    double[][] rows = Matrices.of(data.rowCount(), data.predictors()::row);
    Dataset changed = data.withPredictors(data.predictors().withRows(rows));
    // The training rows are a view, so each step learns from the output of the steps before it.
    Dataset training = changed.subset(trainingRows);
    double[] fillValues = remaining.fillsGaps() ? training.predictorMeans() : done.fillValues();
    if (remaining.fillsGaps()) {
      applyToAll(new LearnedPreprocessing(fillValues, List.of()), rows, compute);
    }
    List<LearnedStep> steps = new ArrayList<>(done.steps());
    for (Step step : remaining.steps().subList(0, count)) {
      for (Stretch stretch : remaining.stretches()) {
        Preprocessor preprocessor = step.preprocessor(stretch.count());
        LearnedStep learned =
            LearnedStep.of(
                step,
                stretch,
                preprocessor,
                kind ->
                    kind.learn(
                        training.withPredictors(
                            training.predictors().select(stretch.positions()))));
        applyToAll(learned::apply, rows, compute);
        requireFinite(rows, learned, preprocessor);
        steps.add(learned);
      }
    }

    return new Preprocessed(
        changed, new LearnedPreprocessing(fillValues, steps), remaining.after(count));
  }

  private static void applyToAll(RowTransform transform, double[][] rows, Compute compute) {
    compute.forEachRow(rows.length, row -> transform.apply(rows[row]));
  }

  private void requireFinite(double[][] rows, LearnedStep learned, Preprocessor preprocessor) {
    for (int row = 0; row < rows.length; row++) {
      // A finite sum of squares proves quickly that every value is finite.
      if (Double.isFinite(Vectors.dot(rows[row], rows[row]))) {
        continue;
      }
      for (int j = learned.stretch().first(); j < learned.stretch().end(); j++) {
        if (!Double.isFinite(rows[row][j])) {
          throw new JobException(
              NUMERICAL_RANGE,
              "Row %d, column %s has no finite value after the step %s. %s",
              data.rowNumbers()[row],
              quote(data.predictors().names().get(j)),
              learned.step().type(),
              preprocessor.remedy());
        }
      }
    }
  }
}
