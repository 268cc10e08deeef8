package io.ppls.engine;

import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** SIMPLS: maximises the covariance among weights that are orthogonal to all earlier loadings. */
final class SimplsWeights implements Weights {
  /** A loading made orthonormal to the earlier ones under M, and M times it. */
  private record Axis(double[] loading, double[] direction) {}

  private final IdentityHashMap<Trajectory, List<Axis>> axes = new IdentityHashMap<>();

  @Override
  public List<Candidate> propose(Form form, List<Trajectory> paths) {
    if (paths.get(0).length() > 0) {
      addNewestLoadings(form, paths);
    }
    double[][][] directions = Weights.steepest(form, paths);
    List<Candidate> candidates = new ArrayList<>(paths.size());
    for (int i = 0; i < directions.length; i++) {
      for (double[] direction : directions[i]) {
        project(axesOf(paths.get(i)), direction, null);
      }
      candidates.add(Candidate.dominant(paths.get(i), directions[i]));
    }
    return candidates;
  }

  private void addNewestLoadings(Form form, List<Trajectory> paths) {
    double[][] loadings =
        paths.stream()
            .map(path -> path.images(path.length())[path.length() - 1].clone())
            .toArray(double[][]::new);
    double[][] directions =
        form.precondition(paths.stream().map(path -> path.trial).toList(), loadings);
    for (int i = 0; i < loadings.length; i++) {
      List<Axis> known = axesOf(paths.get(i));
      project(known, directions[i], loadings[i]);
      project(known, directions[i], loadings[i]);
      double square = Vectors.dot(loadings[i], directions[i]);
      if (square > 0) {
        Vectors.scale(1 / Math.sqrt(square), loadings[i]);
        Vectors.scale(1 / Math.sqrt(square), directions[i]);
        known.add(new Axis(loadings[i], directions[i]));
      }
    }
  }

  private static void project(List<Axis> known, double[] direction, double @Nullable [] loading) {
    for (Axis axis : known) {
      double overlap = Vectors.dot(axis.loading, direction);
      Vectors.addScaled(-overlap, axis.direction, direction);
      if (loading != null) {
        Vectors.addScaled(-overlap, axis.loading, loading);
      }
    }
  }

  private List<Axis> axesOf(Trajectory path) {
    return axes.computeIfAbsent(path, unused -> new ArrayList<>());
  }
}
