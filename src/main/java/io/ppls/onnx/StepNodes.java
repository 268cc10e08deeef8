package io.ppls.onnx;

import static java.util.Objects.requireNonNull;

import io.ppls.data.Rounding;
import io.ppls.data.Stretch;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.preprocessing.LearnedStep;
import io.ppls.preprocessing.Polynomials;
import io.ppls.preprocessing.SavitzkyGolay;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** The preprocessing steps, each with the same treatment of flat rows as in its own class. */
final class StepNodes {
  /** A filter gives this many columns per matrix product. All inner blocks share one matrix. */
  private static final int FILTER_BLOCK = 32;

  private StepNodes() {}

  /** Replaces the step's stretch of the rows, and keeps the columns beside it. */
  static Tensor apply(LearnedStep step, Tensor rows) {
    Stretch stretch = step.stretch();
    List<Tensor> parts = new ArrayList<>();
    if (stretch.first() > 0) {
      parts.add(rows.slice(0, stretch.first()));
    }
    parts.add(onStretch(step, rows.slice(stretch.first(), stretch.end())));
    if (stretch.end() < rows.columns()) {
      parts.add(rows.slice(stretch.end(), rows.columns()));
    }
    return Tensor.sideBySide(parts);
  }

  private static Tensor onStretch(LearnedStep step, Tensor rows) {
    return switch (step.step().type()) {
      case SNV -> standardised(rows);
      case MSC -> scatterCorrected(rows, 0, step.reference());
      case EMSC -> scatterCorrected(rows, degree(step), step.reference());
      case DETREND -> detrended(rows, degree(step));
      case SAVITZKY_GOLAY -> filtered(rows, (SavitzkyGolay) step.transform());
      case ABSORBANCE -> rows.apply("Log").dividedBy(-Math.log(10));
      case ALS_BASELINE ->
          throw new JobException(
              ErrorCode.INVALID_MODEL,
              "The export to ONNX cannot express the baseline step 'als', which is iterative. Fit again with 'detrend', 'emsc' or a derivative ('sg') in its place, or use 'ppls predict'.");
    };
  }

  private static int degree(LearnedStep step) {
    return requireNonNull(step.step().options().get("degree")).intValue();
  }

  private static Tensor standardised(Tensor rows) {
    Tensor centred = detrended(rows, 0);
    Tensor deviations = centred.rowSumsOfSquares().dividedBy(rows.columns() - 1).apply("Sqrt");
    return centred.dividedBy(isZero(deviations).choose(rows.graph().constant(1), deviations));
  }

  private static Tensor scatterCorrected(Tensor rows, int degree, double[] meanSpectrum) {
    double[] shape = meanSpectrum.clone();
    Polynomials.upTo(degree, shape.length).removeFrom(shape);
    double[] meanBaseline = Vectors.of(shape.length, j -> meanSpectrum[j] - shape[j]);
    Tensor rest = detrended(rows, degree);
    Tensor products = rest.dots(new double[][] {shape});
    Tensor factors = rows.graph().constant(Vectors.dot(shape, shape)).dividedBy(products);
    return rest.times(isZero(products).choose(rows.graph().constant(1), factors))
        .plus(meanBaseline);
  }

  /** Subtracts each row's least squares polynomial, and gives zeros if only rounding is left. */
  private static Tensor detrended(Tensor rows, int degree) {
    // Subtracting the first value keeps a large offset out of the sum.
    Tensor shifted = rows.minus(rows.slice(0, 1));
    Tensor rest = shifted.minus(shifted.rowSums().dividedBy(rows.columns()));
    if (degree > 0) {
      double[][] basis =
          Arrays.copyOfRange(Polynomials.upTo(degree, rows.columns()).basis(), 1, degree + 1);
      rest = rest.minus(rest.dots(basis).dots(Matrices.transpose(basis)));
    }
    Tensor rounding = rows.rowSumsOfSquares().times(Rounding.SHARE * Rounding.SHARE);
    return rest.times(rest.rowSumsOfSquares().apply("Greater", rounding).indicator());
  }

  /** Filters the differences of neighbours, so that a flat row has a derivative of exactly 0. */
  private static Tensor filtered(Tensor rows, SavitzkyGolay filter) {
    int width = rows.columns();
    int window = filter.filter().length;
    IntUnaryOperator windowStart = j -> Math.max(0, Math.min(j - window / 2, width - window));
    Tensor differences = rows.slice(1, width).minus(rows.slice(0, width - 1));
    List<Tensor> blocks = new ArrayList<>();
    for (int from = 0; from < width; from += FILTER_BLOCK) {
      int to = Math.min(width, from + FILTER_BLOCK);
      int first = windowStart.applyAsInt(from);
      int end = windowStart.applyAsInt(to - 1) + window - 1;
      double[][] weights = Matrices.zeros(to - from, end - first);
      for (int j = from; j < to; j++) {
        int start = windowStart.applyAsInt(j);
        System.arraycopy(
            filter.onSteps()[j - start], 0, weights[j - from], start - first, window - 1);
      }
      blocks.add(differences.slice(first, end).dots(weights));
    }
    double gain = Math.rint(Vectors.sum(filter.filter()[window / 2]));
    return rows.times(gain).plus(Tensor.sideBySide(blocks));
  }

  private static Tensor isZero(Tensor values) {
    return values.apply("Equal", values.graph().constant(0));
  }
}
