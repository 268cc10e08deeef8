package io.ppls.engine;

import io.ppls.linalg.Vectors;
import io.ppls.model.Regression;
import io.ppls.solver.ComponentPath;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** One fold's fit. It is valid only during the call that receives it. */
public final class FoldModel {
  public interface Distances {
    /** Takes a held-out row's Hotelling T2, and Q, its squared distance from the components. */
    void accept(int row, double t2, double q);
  }

  private final ModelSpace space;
  private final Training training;
  private final ComponentPath path;

  FoldModel(ModelSpace space, Training training, ComponentPath path) {
    this.training = training;
    this.space = space;
    this.path = path;
  }

  public Regression regression() {
    return space.solutions(path).apply(path.length()).regression();
  }

  /** Reports T2 and Q of each held-out row. The model must have loadings. */
  public void locateHeldOut(Distances distances) {

    double freedom = training.prepared.weights().freedom(training.count, training.weight);
    space.heldOutScores(
        List.of(path),
        training.fold.heldOut(),
        (unused, rows, scores) -> {
          double[] t2 = new double[rows.length];
          Arrays.stream(scores).forEach(component -> Vectors.addSquares(freedom, component, t2));
          double[] q = space.squaredResiduals(path, rows, scores);
          IntStream.range(0, rows.length).forEach(i -> distances.accept(rows[i], t2[i], q[i]));
        });
  }
}
