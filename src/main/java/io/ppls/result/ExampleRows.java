package io.ppls.result;

import io.ppls.data.RowSample;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Model;
import io.ppls.model.Sum;
import io.ppls.model.Transformed;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Variables;
import io.ppls.preprocessing.LearnedPreprocessing;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Rows that vary as a model's training rows did. They are real ones if the result holds enough of
 * them, and are otherwise made up from what it knows of each column.
 *
 * @param rows [row][input], without gaps
 * @param origin says which of those they are, as in "12 training spectra"
 */
public record ExampleRows(double[][] rows, String origin) {
  private static final String FROM_RANGES = "rows made up from each column's training range";
  private static final int FEWEST_REAL = 4;

  /** A column's range is taken to span this many standard deviations. */
  private static final double RANGE = 5;

  /** Returns at most {@code most} rows. The same result always gives the same ones. */
  public static ExampleRows of(Result result, int most) {
    Calibration calibration = result.calibration();
    Variables variables = calibration.variables();
    double[][] ofKernels = rowsOfKernels(calibration.model());
    if (ofKernels.length >= FEWEST_REAL) {
      int[] some = RowSample.among(ofKernels.length, most);
      return new ExampleRows(
          Matrices.of(some.length, i -> ofKernels[some[i]].clone()),
          some.length + " training rows");
    }
    double[][] spectra = result.training().map(TrainingFigures::spectra).orElse(new double[0][]);
    if (spectra.length < FEWEST_REAL) {
      return madeUp(result, most);
    }
    LearnedPreprocessing filling =
        new LearnedPreprocessing(calibration.model().sharedPreprocessing().fillValues(), List.of());
    // With categories, the spectra are repeated so that rarer levels occur too.
    int count = variables.categories().isEmpty() ? spectra.length : Math.max(most, spectra.length);
    double[][] rows = Matrices.of(count, i -> spectra[i % spectra.length].clone());
    Arrays.stream(rows).forEach(filling::apply);
    return new ExampleRows(withLevels(rows, variables), spectra.length + " training spectra");
  }

  /** False if nothing but the columns' ranges was known. */
  boolean isFaithful() {
    return !origin.equals(FROM_RANGES);
  }

  /** [input]; it means nothing for a category. */
  public double[] mean() {
    return Vectors.combine(Vectors.filled(rows.length, 1.0 / rows.length), rows);
  }

  private static double[][] rowsOfKernels(Model model) {
    return model instanceof Transformed transformed
        ? rowsOfKernels(transformed.model())
        : model instanceof Sum sum ? sum.trainingRows() : new double[0][];
  }

  /** The columns of a spectrum rise and fall together, and all others independently. */
  private static ExampleRows madeUp(Result result, int count) {
    Variables variables = result.calibration().variables();
    double[] normal =
        Vectors.of(
            count,
            i -> NormalDistribution.of(0, 1).inverseCumulativeProbability((i + 0.5) / count));
    Vectors.scale(Math.sqrt(count) / Vectors.norm(normal), normal);
    Optional<double[][]> known = fromQuantiles(result, count).or(() -> fromDomain(result, normal));
    double[][] columns = known.orElseGet(() -> fromRanges(variables, normal));
    BitSet onAxis = new BitSet();
    variables.axes().forEach(axis -> Arrays.stream(axis.columns()).forEach(onAxis::set));
    Random random = new Random(1);
    for (int j = onAxis.nextClearBit(0); j < columns.length; j = onAxis.nextClearBit(j + 1)) {
      shuffle(columns[j], random);
    }
    double[][] rows = Matrices.of(count, i -> Vectors.of(columns.length, j -> columns[j][i]));
    return new ExampleRows(
        withLevels(rows, variables),
        known.isPresent() ? "rows made up from each column's training spread" : FROM_RANGES);
  }

  /** A spline model keeps quantiles of its columns. Like the next two, this is [column][row]. */
  private static Optional<double[][]> fromQuantiles(Result result, int count) {
    return result
        .training()
        .map(training -> training.curves().rug())
        .filter(rug -> rug.length > 0 && result.calibration().preprocessing().isEmpty())
        .map(
            rug ->
                Matrices.of(
                    rug.length,
                    j ->
                        Vectors.of(count, i -> rug[j][(int) ((i + 0.5) / count * rug[j].length)])));
  }

  private static Optional<double[][]> fromDomain(Result result, double[] normal) {
    int predictors = result.calibration().variables().predictors().size();
    return result
        .calibration()
        .domains()
        .forNovelty()
        .filter(domain -> domain.space().loadings().length > 0)
        .filter(domain -> domain.features().splines().isEmpty())
        .filter(domain -> domain.features().preprocessing().steps().isEmpty())
        .map(ApplicabilityDomain::space)
        .map(
            space -> {
              double[] deviations = deviations(space, result);
              return Matrices.of(
                  predictors,
                  j ->
                      Vectors.of(
                          normal.length, i -> space.center()[j] + deviations[j] * normal[i]));
            });
  }

  /**
   * A model that scales its columns keeps their deviations. Any other keeps the variance within its
   * components, and the rest is shared among the columns by their squared ranges.
   */
  private static double[] deviations(ScoreSpace space, Result result) {
    if (Arrays.stream(space.scales()).anyMatch(scale -> scale != 1)) {
      Variables variables = result.calibration().variables();
      return Vectors.of(
          variables.predictors().size(),
          j -> Math.min(space.scales()[j], variables.maximums()[j] - variables.minimums()[j]));
    }
    double[] variances = new double[space.center().length];
    for (int a = 0; a < space.loadings().length; a++) {
      Vectors.addSquares(space.variances()[a], space.loadings()[a], variances);
    }
    double rest =
        result.training().stream()
            .flatMapToDouble(training -> Arrays.stream(training.components().q()))
            .average()
            .orElse(0);
    double[] ranges = result.calibration().variables().maximums().clone();
    Vectors.subtract(result.calibration().variables().minimums(), ranges);
    double total = Vectors.dot(ranges, ranges);
    double factor = total > 0 ? rest / total : 0;
    return Vectors.of(ranges.length, j -> Math.sqrt(variances[j] + factor * ranges[j] * ranges[j]));
  }

  private static double[][] fromRanges(Variables variables, double[] normal) {
    double[] least = variables.minimums();
    double[] greatest = variables.maximums();
    double[] shares =
        Vectors.of(normal.length, i -> Math.max(0, Math.min(1, 0.5 + normal[i] / RANGE)));
    return Matrices.of(
        least.length,
        j -> Vectors.of(shares.length, i -> least[j] + shares[i] * (greatest[j] - least[j])));
  }

  /** Appends each category's levels, as often as the training rows had them. */
  private static double[][] withLevels(double[][] predictors, Variables variables) {
    int first = variables.predictors().size();
    int count = predictors.length;
    double[][] rows =
        Matrices.of(
            count, i -> Arrays.copyOf(predictors[i], first + variables.categories().size()));
    Random random = new Random(2);
    for (int c = 0; c < variables.categories().size(); c++) {
      double[] reached = variables.categories().get(c).shares().clone();
      Arrays.parallelPrefix(reached, Double::sum);
      double[] levels =
          Vectors.of(
              count,
              i -> (double) Arrays.stream(reached).filter(sum -> sum < (i + 0.5) / count).count());
      shuffle(levels, random);
      for (int i = 0; i < count; i++) {
        rows[i][first + c] = levels[i];
      }
    }
    return rows;
  }

  private static void shuffle(double[] values, Random random) {
    for (int i = values.length - 1; i > 0; i--) {
      int other = random.nextInt(i + 1);
      double value = values[i];
      values[i] = values[other];
      values[other] = value;
    }
  }
}
