package io.ppls.engine;

import io.ppls.linalg.Vectors;
import io.ppls.model.FittedModel;
import io.ppls.solver.ComponentPath;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** One fold's fit, for whoever judges the final model by it. It is good only while it is shown. */
public final class FoldModel {
  /** Hears where one held-out row lies. */
  public interface Distances {
    /** Takes Hotelling's distance within the components, and the squared distance from them. */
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

  public FittedModel model() {
    return space.solutions(path).apply(path.length()).model();
  }

  /** For a model with loadings. */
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
