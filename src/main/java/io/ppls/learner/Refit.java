package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.diagnostics.Contradictions;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.selection.Assessment;
import io.ppls.selection.ErrorGrid;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A fit to some of a dataset's rows.
 *
 * @param fit counts its rows among the kept ones
 * @param predictions [response][row of the dataset], each by a model that did not see the row
 * @param found what those predictions contradict
 */
record Refit(
    Dataset data,
    int[] kept,
    SetAside setAside,
    Fit fit,
    double[][] predictions,
    Contradictions found) {
  /**
   * If the rows that are left out lose this many times what the others gain, they were teaching the
   * model something that is true of rows like them.
   */
  private static final double MOST_LOSS = 10;

  /** These can happen to some of the rows, although all of them can be fitted. */
  private static final Set<ErrorCode> OF_A_SUBSET =
      Set.of(ErrorCode.TOO_FEW_ROWS, ErrorCode.MISSING_VALUE, ErrorCode.NUMERICAL_RANGE);

  static Refit ofAllRows(Dataset data, Fit fit, Compute compute) {
    double[][] predictions = fit.predictions().apply(compute);
    return new Refit(
        data,
        data.allRows(),
        SetAside.NONE,
        fit,
        predictions,
        Contradictions.of(data, predictions));
  }

  /** The kept rows stay in their folds, so that their errors can be compared with earlier ones. */
  static Optional<Refit> without(
      int[] rows,
      Learner learner,
      Dataset data,
      Folds folds,
      Compute compute,
      DoubleConsumer progress) {
    int[] kept = new SetAside(rows, new double[0][]).keptAmong(data.rowCount());
    return attempt(
        () ->
            of(
                data,
                kept,
                rows,
                learner.plan(data.subset(kept), folds.keeping(kept)).run(compute, progress),
                compute));
  }

  static <T> Optional<T> attempt(Supplier<T> onSomeRows) {
    try {
      return Optional.of(onSomeRows.get());
    } catch (JobException fault) {
      if (OF_A_SUBSET.contains(fault.code())) {
        return Optional.empty();
      }
      throw fault;
    }
  }

  private static Refit of(Dataset data, int[] kept, int[] rows, Fit fit, Compute compute) {
    if (rows.length == 0) {
      return ofAllRows(data, fit, compute);
    }
    double[][] ofKept = fit.predictions().apply(compute);
    double[][] ofOthers = Matrices.transpose(fit.model().predict(data.subset(rows), compute));
    if (!Matrices.isFinite(ofOthers)) {
      throw JobException.overflow();
    }
    double[][] all = Matrices.zeros(ofKept.length, data.rowCount());
    for (int r = 0; r < all.length; r++) {
      for (int i = 0; i < kept.length; i++) {
        all[r][kept[i]] = ofKept[r][i];
      }
      for (int i = 0; i < rows.length; i++) {
        all[r][rows[i]] = ofOthers[r][i];
      }
    }
    return new Refit(
        data, kept, new SetAside(rows, ofOthers), fit, all, Contradictions.of(data, all));
  }

  /**
   * Tells whether leaving out some more rows than another fit did has helped, for a response in
   * which those rows are wrong.
   *
   * @param share the kept rows' squared error must have fallen to this share
   */
  boolean improvesOn(Refit other, int[] added, double share) {
    int[] common = other.keptAmong(kept);
    return IntStream.range(0, predictions.length)
        .filter(
            r ->
                Arrays.stream(added)
                    .anyMatch(
                        row -> found.sizes(r).of(row) >= Math.min(found.limit(), found.size(row))))
        .anyMatch(
            r -> {
              double before = squares(r, other.predictions, common);
              double after = squares(r, predictions, common);
              double loss = squares(r, predictions, added) - squares(r, other.predictions, added);
              return after < share * before && loss < MOST_LOSS * (before - after);
            });
  }

  /**
   * Whether the kept rows' squared error is within a multiple of another fit's, in every response.
   */
  boolean errsLessThan(double multiple, Refit other) {
    return IntStream.range(0, predictions.length)
        .allMatch(
            r -> squares(r, predictions, kept) <= multiple * squares(r, other.predictions, kept));
  }

  /** Whether the kept rows' squared error is below another fit's, in some response. */
  boolean gainsOn(Refit other) {
    return IntStream.range(0, predictions.length)
        .anyMatch(r -> squares(r, predictions, kept) < squares(r, other.predictions, kept));
  }

  int[] keptAmong(int[] rows) {
    return Arrays.stream(rows).filter(row -> !setAside.has(row)).toArray();
  }

  /** The share that some of the kept rows have in their squared error, where it is largest. */
  double shareOfSquares(int[] rows) {
    return rows.length == 0
        ? 0
        : IntStream.range(0, predictions.length)
            .mapToDouble(r -> squares(r, predictions, rows) / squares(r, predictions, kept))
            .filter(Double::isFinite)
            .max()
            .orElse(0);
  }

  /** Its errors count every row. */
  Fit asFitOfAllRows(Folds folds) {
    if (setAside.rows().length == 0) {
      return fit;
    }
    RowSample sample = fit.sample();
    return new Fit(
        fit.model(),
        fit.choice(),
        fit.assessment().map(own -> countingAllRows(own, folds)),
        new RowSample(
            Arrays.stream(sample.rows()).map(row -> kept[row]).toArray(), sample.weights(), false),
        fit.heldOut(),
        unused -> predictions,
        setAside,
        fit.diagnosis(),
        fit.effort(),
        fit.warnings());
  }

  private Assessment countingAllRows(Assessment own, Folds folds) {
    Weights weights = data.weights();
    Weights ofOthers = weights.subset(setAside.rows());
    double ofKept = weights.total() - ofOthers.total();
    int responses = predictions.length;
    double[] mse =
        Vectors.of(
            responses,
            r ->
                (ofKept * own.rmse()[r] * own.rmse()[r] + squares(r, predictions, setAside.rows()))
                    / weights.total());
    double[] bias =
        Vectors.of(
            responses,
            r ->
                (ofKept * own.bias()[r] + ofOthers.sum(errors(r, predictions, setAside.rows())))
                    / weights.total());
    ErrorGrid grid = own.grid();
    return Assessment.of(
        new ErrorGrid(
            grid.lambdas(),
            grid.mse(),
            new OuterErrors(data, folds.firstRepeat(), predictions).baselineMse(),
            data.responses().variances(weights),
            grid.scores(),
            grid.standardErrors()),
        mse,
        own.folds(),
        bias,
        weights);
  }

  private double squares(int response, double[][] predicted, int[] rows) {
    return data.weights().subset(rows).sumOfSquares(errors(response, predicted, rows));
  }

  private double[] errors(int response, double[][] predicted, int[] rows) {
    double[] observed = data.responses().values()[response];
    return Vectors.of(rows.length, i -> predicted[response][rows[i]] - observed[rows[i]]);
  }
}
