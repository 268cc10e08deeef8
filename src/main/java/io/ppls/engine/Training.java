package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.data.Rounding;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * The statistics of one fold's training rows. Means are relative to the prepared data's origins.
 */
final class Training {
  /** A difference below this share of the sum that it was taken from has lost too many digits. */
  private static final double CANCELLATION = 1e-5;

  /** [column]: the weighted means, and the sums of squares about them. */
  record Spread(double[] means, double[] squares) {
    private static Spread of(Moments.Sums sums, double weight) {
      double[] means = sums.values().clone();
      Vectors.scale(1 / weight, means);
      double[] squares = sums.squares().clone();
      for (int j = 0; j < squares.length; j++) {
        squares[j] -= sums.values()[j] * means[j];
      }
      return new Spread(means, squares);
    }
  }

  final PreparedData prepared;
  final Fold fold;
  final int count;
  final double weight;
  final Spread columns;
  final Spread responses;

  /** [response][design column]: the centred and weighted cross products. */
  final double[][] cross;

  /** [design column][design column], not centred; empty unless the route needs it. */
  final double[][] gram;

  /** The sums that these were subtracted from, which set the size of their rounding errors. */
  final Moments total;

  /** Whether the held-out rows dominate some sum, so that subtracting them lost its digits. */
  final boolean lostPrecision;

  /** The columns that vary over all rows, but not over the training rows. */
  private final int[] constants;

  Training(PreparedData prepared, Fold fold, Moments own, Moments total) {
    this.prepared = prepared;
    this.fold = fold;
    this.total = total.withoutGram();
    this.count = own.count();
    this.weight = own.weight();
    this.gram = own.gram();
    this.columns = Spread.of(own.columns(), weight);
    this.responses = Spread.of(own.responses(), weight);
    boolean subtracted = count < total.count();
    boolean lost = weight < CANCELLATION * total.weight();
    for (int r = 0; r < responses.squares.length; r++) {
      lost |=
          isLostInRounding(
              responses.squares[r], total.responses().squares()[r], prepared.responseOrigin()[r]);
    }
    IntStream.Builder found = IntStream.builder();
    double[] origin = prepared.design().origin();
    for (int j = 0; subtracted && !lost && j < columns.squares.length; j++) {
      if (isLostInRounding(columns.squares[j], total.columns().squares()[j], origin[j])
          && !prepared.design().isBounded(j)) {
        // Scanning one column saves starting the fold over, which rare levels would often need.
        OptionalDouble value = prepared.design().constantIn(j, fold);
        if (value.isPresent()) {
          found.add(j);
          columns.means[j] = value.getAsDouble();
          columns.squares[j] = 0;
        }
        lost = value.isEmpty() && columns.squares[j] < CANCELLATION * total.columns().squares()[j];
      }
    }
    this.constants = found.build().toArray();
    this.lostPrecision = subtracted && lost;
    this.cross = Matrices.copy(own.cross());
    for (int r = 0; r < cross.length; r++) {
      Vectors.addScaled(-own.responses().values()[r], columns.means, cross[r]);
      cross[r] = withoutConstants(cross[r]);
    }
  }

  boolean hasConstants() {
    return constants.length > 0;
  }

  /** Zeroes the columns that are constant in this fold only. It copies only if there are any. */
  double[] withoutConstants(double[] vector) {
    double[] result = constants.length == 0 ? vector : vector.clone();
    for (int column : constants) {
      result[column] = 0;
    }
    return result;
  }

  /** Standard deviations, or 1 where nothing varies. */
  double[] deviations(Spread spread) {
    double freedom = prepared.weights().freedom(count, weight);
    double[] deviations = new double[spread.squares.length];
    for (int j = 0; j < deviations.length; j++) {
      deviations[j] = spread.squares[j] > 0 ? Math.sqrt(spread.squares[j] / freedom) : 1;
    }
    return deviations;
  }

  /** The design columns' means in the data's own units. */
  double[] center() {
    double[] center = columns.means.clone();
    Vectors.add(prepared.design().origin(), center);
    return center;
  }

  /** A column's squared correlation with each response, averaged over the responses. */
  double squaredCorrelation(int column) {
    double sum = 0;
    for (int r = 0; r < cross.length; r++) {
      double spread = columns.squares[column] * responses.squares[r];
      sum += spread > 0 ? cross[r][column] * cross[r][column] / spread : 0;
    }
    return sum / cross.length;
  }

  /** Whether a column's variation in the training rows may be lost to cancellation or rounding. */
  private boolean isLostInRounding(double squares, double totalSquares, double origin) {
    double rounding = Rounding.SHARE * origin;
    return totalSquares > 0
        && squares < Math.max(CANCELLATION * totalSquares, weight * rounding * rounding);
  }
}
