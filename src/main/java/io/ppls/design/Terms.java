package io.ppls.design;

import io.ppls.linalg.Matrices;
import java.util.List;
import java.util.stream.Stream;

/**
 * Turns a row's inputs into design columns: first the predictors', then the categories'.
 *
 * @param splines one per predictor, or none for the linear basis
 */
public record Terms(int predictors, List<Spline> splines, List<Indicators> categories) {
  public Terms {
    splines = List.copyOf(splines);
    categories = List.copyOf(categories);
  }

  public int columns() {
    return unexpanded() + expanding().stream().mapToInt(Term::size).sum();
  }

  /** Takes preprocessed inputs, and may return them. */
  public double[][] expand(double[][] inputs) {
    if (splines.isEmpty() && categories.isEmpty()) {
      return inputs;
    }
    List<Term> terms = expanding();
    double[][] design = Matrices.zeros(inputs.length, columns());
    for (int i = 0; i < inputs.length; i++) {
      System.arraycopy(inputs[i], 0, design[i], 0, unexpanded());
      int offset = unexpanded();
      for (int t = 0; t < terms.size(); offset += terms.get(t++).size()) {
        terms.get(t).expand(inputs[i][unexpanded() + t], design[i], offset);
      }
    }
    return design;
  }

  /** The splines and then the categories. Predictors on the linear basis have no term. */
  List<Term> expanding() {
    return Stream.<Term>concat(splines.stream(), categories.stream()).toList();
  }

  private int unexpanded() {
    return predictors - splines.size();
  }
}
