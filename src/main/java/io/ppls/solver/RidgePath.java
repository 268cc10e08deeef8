package io.ppls.solver;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.stream.IntStream;

/**
 * Ridge regression of one response within the span of its PLS components. Conjugate gradients have
 * made that system tridiagonal, so each loading is only multiplied by a product of factors below 1.
 */
public final class RidgePath {
  private RidgePath() {}

  /** [component][ridge]: the coefficients on the path's scores. */
  public static double[][] coefficients(ComponentPath path, double[] ridges) {
    // A loading that is not positive is rounding error, and so are those after it.
    double[] loadings =
        IntStream.range(0, path.length())
            .mapToDouble(a -> path.responseLoadings(a)[0])
            .takeWhile(loading -> loading > 0)
            .toArray();
    double[][] factors = Matrices.zeros(path.length(), ridges.length);
    double[] carried = new double[ridges.length];
    for (int a = loadings.length - 1; a >= 0; a--) {
      double length = Math.sqrt(path.energy(a));
      double pivot = length / loadings[a];
      double coupling = a == 0 ? 0 : (loadings[a] / loadings[a - 1]) * (length / loadings[a - 1]);
      for (int i = 0; i < ridges.length; i++) {
        double shift = ridges[i] + carried[i];
        double inverse = 1 / (pivot + shift);
        factors[a][i] = pivot * inverse;
        carried[i] = coupling * shift * inverse;
      }
    }
    double[] products = Vectors.filled(ridges.length, 1);
    for (int a = 0; a < loadings.length; a++) {
      for (int i = 0; i < ridges.length; i++) {
        products[i] *= factors[a][i];
        factors[a][i] = products[i] * loadings[a];
      }
    }
    return factors;
  }
}
