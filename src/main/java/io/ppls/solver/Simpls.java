package io.ppls.solver;

import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** De Jong's SIMPLS: maximises the covariance among weights orthogonal to all earlier loadings. */
public final class Simpls implements DirectionRule {
  /** A loading that was made orthonormal to the earlier ones under M, and M times that loading. */
  private record Axis(double[] loading, double[] direction) {}

  private final Map<Integer, List<Axis>> axesByTrial = new HashMap<>();

  @Override
  public List<ProposedDirection> propose(Space space, List<ComponentPath> paths, Compute compute) {
    if (paths.get(0).length() > 0) {
      addNewestLoadings(space, paths);
    }
    double[][][] directions = DirectionRule.steepest(space, paths);
    List<ProposedDirection> proposals = new ArrayList<>(paths.size());
    for (int i = 0; i < directions.length; i++) {
      for (double[] direction : directions[i]) {
        project(axesOf(paths.get(i)), direction, null);
      }
      proposals.add(ProposedDirection.dominant(paths.get(i), directions[i], compute));
    }
    return proposals;
  }

  private void addNewestLoadings(Space space, List<ComponentPath> paths) {
    double[][] loadings =
        paths.stream().map(path -> path.images[path.length() - 1].clone()).toArray(double[][]::new);
    double[][] directions =
        space.precondition(paths.stream().mapToInt(ComponentPath::trial).toArray(), loadings);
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

  private List<Axis> axesOf(ComponentPath path) {
    return axesByTrial.computeIfAbsent(path.trial(), unused -> new ArrayList<>());
  }
}
