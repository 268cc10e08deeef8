package io.ppls.plain;

import static io.ppls.plain.Dense.dot;
import static io.ppls.plain.Dense.outer;
import static io.ppls.plain.Dense.plus;
import static io.ppls.plain.Dense.times;
import static io.ppls.plain.Dense.transpose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The methods as the literature states them, on centred x and y, with M = inverse(I + P). Each
 * returns coefficients [components - 1][design column][response].
 */
public final class PaperAlgorithms {
  private PaperAlgorithms() {}

  /** NIPALS with deflation; select may trim each weight vector. */
  public static double[][][] nipals(
      double[][] x, double[][] y, double[][] m, int components, UnaryOperator<double[]> select) {
    double[][] deflated = x;
    double[][] residuals = y;
    List<double[]> effective = new ArrayList<>();
    List<double[]> loadings = new ArrayList<>();
    double[][] beta = new double[m.length][y[0].length];
    double[][][] path = new double[components][][];
    for (int a = 0; a < components; a++) {
      double[][] cross = times(transpose(deflated), residuals);
      double[] mix = Dense.eigen(times(transpose(cross), times(m, cross))).vectors()[0];
      double[] w = select.apply(times(m, times(cross, mix)));
      double[] t = times(deflated, w);
      if (dot(t, t) <= 1e-26 * dot(times(x, w), times(x, w))) {
        // Block selection has come back to a predictor that is used up.
        Arrays.fill(path, a, components, beta);
        break;
      }
      double[] p = times(1 / dot(t, t), times(transpose(deflated), t));
      double[] q = times(1 / dot(t, t), times(transpose(residuals), t));
      double[] r = w;
      for (int earlier = 0; earlier < a; earlier++) {
        r = plus(r, -dot(loadings.get(earlier), w), effective.get(earlier));
      }
      effective.add(r);
      loadings.add(p);
      deflated = plus(deflated, -1, outer(t, p));
      residuals = plus(residuals, -1, outer(t, q));
      beta = plus(beta, 1, outer(r, q));
      path[a] = beta;
    }
    return path;
  }

  /** The kernel form, for one response: beta = M X' alpha. */
  public static double[][][] kernel(double[][] x, double[][] y, double[][] m, int components) {
    double[][] k = times(times(x, m), transpose(x));
    double[] residual = Dense.column(y, 0);
    double[] alpha = new double[x.length];
    List<double[]> effective = new ArrayList<>();
    double[][][] path = new double[components][][];
    for (int a = 0; a < components; a++) {
      double[] direction = residual;
      for (double[] earlier : effective) {
        double[] t = times(k, earlier);
        direction = plus(direction, -dot(t, times(k, direction)) / dot(t, t), earlier);
      }
      effective.add(direction);
      double[] t = times(k, direction);
      double step = dot(t, residual) / dot(t, t);
      alpha = plus(alpha, step, direction);
      residual = plus(residual, -step, t);
      path[a] = asColumn(times(m, times(transpose(x), alpha)));
    }
    return path;
  }

  /** Conjugate gradients on the normal equations, preconditioned by M, for one response. */
  public static double[][][] conjugateGradients(
      double[][] x, double[][] y, double[][] m, int components) {
    double[][] gram = times(transpose(x), x);
    double[] b = times(transpose(x), Dense.column(y, 0));
    double[] beta = new double[m.length];
    List<double[]> directions = new ArrayList<>();
    double[][][] path = new double[components][][];
    for (int a = 0; a < components; a++) {
      double[] residual = plus(b, -1, times(gram, beta));
      double[] d = times(m, residual);
      for (double[] earlier : directions) {
        d = plus(d, -dot(d, times(gram, earlier)) / dot(earlier, times(gram, earlier)), earlier);
      }
      directions.add(d);
      beta = plus(beta, dot(d, residual) / dot(d, times(gram, d)), d);
      path[a] = asColumn(beta);
    }
    return path;
  }

  /** De Jong's SIMPLS, without a penalty. */
  public static double[][][] simpls(double[][] x, double[][] y, int components) {
    double[][] cross = times(transpose(x), y);
    List<double[]> basis = new ArrayList<>();
    List<double[]> weights = new ArrayList<>();
    for (int a = 0; a < components; a++) {
      double[] r = times(cross, Dense.eigen(times(transpose(cross), cross)).vectors()[0]);
      double[] v = times(transpose(x), times(x, r));
      for (int pass = 0; pass < 2; pass++) {
        for (double[] earlier : basis) {
          v = plus(v, -dot(earlier, v), earlier);
        }
      }
      basis.add(times(1 / Math.sqrt(dot(v, v)), v));
      for (double[] axis : basis) {
        cross = plus(cross, -1, outer(axis, times(transpose(cross), axis)));
      }
      weights.add(r);
    }
    return regressOnScores(x, y, weights);
  }

  /** Principal components regression, without a penalty. */
  public static double[][][] pcr(double[][] x, double[][] y, int components) {
    return regressOnScores(
        x, y, List.of(Dense.eigen(times(transpose(x), x)).vectors()).subList(0, components));
  }

  /** Minimises the mean squared residual plus beta' P beta. */
  public static double[][] leastSquares(double[][] x, double[][] y, double[][] penalty) {
    return times(
        Dense.pseudoInverse(plus(times(transpose(x), x), x.length, penalty)),
        times(transpose(x), y));
  }

  private static double[][][] regressOnScores(double[][] x, double[][] y, List<double[]> weights) {
    double[][] beta = new double[x[0].length][y[0].length];
    double[][][] path = new double[weights.size()][][];
    for (int a = 0; a < path.length; a++) {
      double[] t = times(x, weights.get(a));
      beta = plus(beta, 1 / dot(t, t), outer(weights.get(a), times(transpose(y), t)));
      path[a] = beta;
    }
    return path;
  }

  private static double[][] asColumn(double[] x) {
    return transpose(new double[][] {x});
  }
}
