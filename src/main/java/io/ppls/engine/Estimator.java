package io.ppls.engine;

import io.ppls.solver.BlockSelection;
import io.ppls.solver.DirectionRule;
import io.ppls.solver.PrincipalComponents;
import io.ppls.solver.Simpls;
import java.util.List;

/**
 * How coefficients are estimated.
 *
 * @param components the largest number of components to try
 * @param rough whether a trial on a Gram matrix goes on until three digits are left and then ends,
 *     where it would otherwise start over on a slower route
 */
public record Estimator(
    Method method, int components, boolean scaleResponses, boolean blockSelection, boolean rough) {
  public Estimator(Method method, int components, boolean scaleResponses, boolean blockSelection) {
    this(method, components, scaleResponses, blockSelection, /* rough= */ false);
  }

  /** The methods of the spec. */
  public enum Method {
    PLS,
    SIMPLS,
    PCR,
    LEAST_SQUARES
  }

  public boolean isLeastSquares() {
    return method == Method.LEAST_SQUARES;
  }

  /** Whether it needs weight vectors on the columns, which the dual route does not have. */
  boolean needsColumns() {
    return blockSelection || isLeastSquares();
  }

  /** Makes a new rule for one batch of trials. */
  DirectionRule rule(Problem problem, List<Trial> trials, FoldSpace space) {
    if (blockSelection) {
      return new BlockSelection(problem.blocks(), trials.stream().map(Trial::metric).toList());
    }
    return switch (method) {
      case PLS, LEAST_SQUARES -> DirectionRule.pls();
      // With one response the two give the same components.
      case SIMPLS -> problem.responses() == 1 ? DirectionRule.pls() : new Simpls();
      case PCR ->
          new PrincipalComponents(
              path -> ((ModelSpace) space).principalDirections(path, components));
    };
  }

  /** How many vectors a trial keeps for each component. */
  int vectorsPerStep() {
    return switch (method) {
      case PLS, LEAST_SQUARES -> 2;
      case PCR -> 3;
      case SIMPLS -> 4;
    };
  }
}
