package io.ppls.selection;

import io.ppls.data.Classes;
import io.ppls.data.Dataset;
import io.ppls.data.Weights;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How well some rows were classified.
 *
 * @param labels the model's classes, followed by any that only the rows have
 * @param confusion [observed][predicted]: the rows' total weight
 * @param brier the mean over rows of the squared errors of all classes' probabilities
 */
public record ClassErrors(List<String> labels, int rows, double[][] confusion, double brier) {
  /** Takes each row's position among the labels, and probabilities as [row][class of the model]. */
  public static ClassErrors of(
      List<String> labels, int[] observed, double[][] probabilities, Weights weights) {
    double[][] confusion = Matrices.zeros(labels.size(), labels.size());
    double[] squares = new double[observed.length];
    for (int row = 0; row < observed.length; row++) {
      confusion[observed[row]][Classes.likeliest(probabilities[row])] += weights.asGiven(row);
      squares[row] = squaredError(probabilities[row], observed[row]);
    }
    return new ClassErrors(labels, observed.length, confusion, weights.mean(squares));
  }

  /**
   * Takes the probabilities of a dataset's rows as [class][row], or gives nothing for a regression.
   */
  public static Optional<ClassErrors> of(Dataset data, double[][] probabilities) {
    return data.responses()
        .classes()
        .map(
            classes ->
                of(
                    classes.labels(),
                    data.responses().classOfEachRow(),
                    Matrices.transpose(probabilities),
                    data.weights()));
  }

  /**
   * What the same rows get from always guessing the commonest class, with the classes' shares as
   * probabilities.
   */
  public ClassErrors ofGuessing(Classes classes) {
    double[][] guessed = Matrices.zeros(labels.size(), labels.size());
    double squares = 0;
    for (int k = 0; k < labels.size(); k++) {
      guessed[k][Classes.likeliest(classes.shares())] = observed(k);
      squares += observed(k) * squaredError(classes.shares(), k);
    }
    return new ClassErrors(labels, rows, guessed, squares / total());
  }

  /** Whether the Brier score is lower than that of guessing, by a twentieth or more. */
  public boolean beats(Classes classes) {
    return brier < 0.95 * ofGuessing(classes).brier;
  }

  public double accuracy() {
    return overClasses(k -> confusion[k][k]).sum() / total();
  }

  /** The mean sensitivity of the classes that have rows. */
  public double balancedAccuracy() {
    return overClasses(this::sensitivity).filter(Double::isFinite).average().orElseThrow();
  }

  /** The share of a class's rows that were given to it, or NaN if it has none. */
  public double sensitivity(int k) {
    return confusion[k][k] / observed(k);
  }

  /** The share of the other rows that were not given to a class, or NaN if there are none. */
  public double specificity(int k) {
    return 1
        - overClasses(j -> j == k ? 0 : confusion[j][k]).sum()
            / overClasses(j -> j == k ? 0 : observed(j)).sum();
  }

  private double observed(int k) {
    return Vectors.sum(confusion[k]);
  }

  private double total() {
    return overClasses(this::observed).sum();
  }

  private DoubleStream overClasses(IntToDoubleFunction value) {
    return IntStream.range(0, labels.size()).mapToDouble(value);
  }

  /** A class that the model lacks has the probability 0. */
  private static double squaredError(double[] probabilities, int observed) {
    double sum = observed < probabilities.length ? 0 : 1;
    for (int k = 0; k < probabilities.length; k++) {
      sum += Math.pow(probabilities[k] - (k == observed ? 1 : 0), 2);
    }
    return sum;
  }
}
