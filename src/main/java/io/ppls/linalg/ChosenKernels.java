package io.ppls.linalg;

/**
 * Holds the kernels, chosen at the first arithmetic, in a constant that the JIT can see through.
 */
final class ChosenKernels {
  static final Kernels KERNELS =
      "scalar".equals(System.getProperty(Vectors.KERNELS_PROPERTY))
          ? new ScalarKernels()
          : Kernels.best();

  private ChosenKernels() {}
}
