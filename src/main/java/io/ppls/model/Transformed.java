package io.ppls.model;

import io.ppls.pool.Compute;
import java.util.List;

/** A model of rows that first pass through a pipeline. */
public record Transformed(Pipeline pipeline, Model model) implements Model {

  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.transformed(this);
  }

  @Override
  public double[][] predict(double[][] inputs, Compute compute) {
    return model.predict(pipeline.apply(inputs, compute), compute);
  }

  @Override
  public Model rescaled(double[] slopes, double[] offsets) {
    return new Transformed(pipeline, model.rescaled(slopes, offsets));
  }

  @Override
  public List<Regression> regressions() {
    return model.regressions().stream().map(inner -> inner.after(pipeline)).toList();
  }
}
