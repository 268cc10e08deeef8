package io.ppls.engine;

/** The ways to arrange the arithmetic. All give the same answer. */
public enum Route {
  /** Among rows, with one kernel matrix for all folds. */
  DUAL,
  /** Among columns, with each fold's training Gram matrix. */
  GRAM,
  /** Among columns, with one Gram matrix, less each fold's few rows at every step. */
  DOWNDATED,
  /** Among columns, with products with the design itself. The most precise. */
  DIRECT;

  boolean needsGram() {
    return this == GRAM || this == DOWNDATED;
  }

  /** The route for a fold that shares nothing. */
  Route alone() {
    return this == DOWNDATED ? GRAM : this;
  }
}
