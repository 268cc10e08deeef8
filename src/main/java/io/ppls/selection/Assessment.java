package io.ppls.selection;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The errors of a model on held-out rows, with one value per response.
 *
 * @param grid has a single cell if the errors played no part in choosing the model
 * @param folds in one repeat
 * @param isNested whether the rows were held out of every choice, and not only of the fitting
 * @param plainRmse of plain PLS on the same folds, if it was run for comparison; otherwise empty
 * @param outerRepeats how often the outer folds were drawn; 1 if there were none, or it is not
 *     known
 * @param confidence empty until the result is assembled, and if the rows cannot give it
 * @param classes present if the responses are the probabilities of classes
 */
public record Assessment(
    ErrorGrid grid,
    int folds,
    double[] rmse,
    double[] q2,
    double[] bias,
    boolean isNested,
    double[] plainRmse,
    int outerRepeats,
    Optional<Confidence> confidence,
    Optional<ClassErrors> classes) {

  /** Gives the errors of the cell that was chosen. */
  public static Assessment of(
      ErrorGrid grid, ErrorGrid.Cell cell, int folds, double[] bias, Weights weights) {
    return of(grid, grid.mse()[cell.lambdaIndex()][cell.components() - 1], folds, bias, weights);
  }

  /** Takes the mean squared errors, if they count rows that the grid does not. */
  public static Assessment of(
      ErrorGrid grid, double[] mse, int folds, double[] bias, Weights weights) {
    double[] variances = grid.variances();
    double share = weights.freedom() / weights.total();
    return new Assessment(
        grid,
        folds,
        Vectors.of(mse.length, r -> Math.sqrt(mse[r])),
        Vectors.of(mse.length, r -> variances[r] > 0 ? 1 - mse[r] / (share * variances[r]) : 0),
        bias,
        false,
        new double[0],
        1,
        Optional.empty(),
        Optional.empty());
  }

  /** Returns these errors with the grid and the folds on which the model was chosen. */
  public Assessment chosenOn(Assessment search) {
    return new Assessment(
        search.grid,
        search.folds,
        rmse,
        q2,
        bias,
        isNested,
        plainRmse,
        outerRepeats,
        confidence,
        classes);
  }

  public Assessment asNested(double[] rmseOfPlainPls, int repeats) {
    return new Assessment(
        grid, folds, rmse, q2, bias, true, rmseOfPlainPls, repeats, confidence, classes);
  }

  public Assessment with(Optional<Confidence> found) {
    return new Assessment(
        grid, folds, rmse, q2, bias, isNested, plainRmse, outerRepeats, found, classes);
  }

  public Assessment withClasses(Optional<ClassErrors> found) {
    return new Assessment(
        grid, folds, rmse, q2, bias, isNested, plainRmse, outerRepeats, confidence, found);
  }

  /** Whether these errors also chose the model among several. */
  public boolean isOptimistic() {
    return !isNested && Arrays.stream(grid.scores()).mapToInt(cells -> cells.length).sum() > 1;
  }

  public Optional<RmseInterval> interval(int response) {
    return confidence.map(found -> found.intervals().get(response));
  }

  /** The Q2 that the same rows would have with another error. */
  public double q2At(int response, double otherRmse) {
    return rmse[response] == 0
        ? q2[response]
        : 1 - (1 - q2[response]) * Math.pow(otherRmse / rmse[response], 2);
  }

  /** The error of predicting the mean of the training rows. */
  public double baselineRmse(int response) {
    return Math.sqrt(grid.baselineMse()[response]);
  }

  /** Adds the standards' disagreement, if there is any. Plain PLS has no such figure. */
  public Assessment onSecondInstrument(HeldOut heldOut) {
    if (!heldOut.isOfTransfer()) {
      return this;
    }
    double[] total = Vectors.of(rmse.length, r -> Math.hypot(rmse[r], heldOut.disagreement(r)));
    int standards = heldOut.disagreements()[0].length;
    Replicates each = new Replicates(standards, new int[0], Weights.equal(standards));
    Function<Confidence, Confidence> widened =
        found ->
            new Confidence(
                IntStream.range(0, rmse.length)
                    .mapToObj(
                        r ->
                            RmseInterval.of(heldOut.disagreements()[r], each)
                                .map(
                                    further ->
                                        found
                                            .intervals()
                                            .get(r)
                                            .plus(rmse[r], further, heldOut.disagreement(r)))
                                .orElse(found.intervals().get(r)))
                    .toList(),
                found.effectiveSize());
    return new Assessment(
        grid,
        folds,
        total,
        Vectors.of(total.length, r -> q2At(r, total[r])),
        bias,
        isNested,
        new double[0],
        outerRepeats,
        confidence.map(widened),
        classes);
  }
}
