package io.ppls.onnx;

import static io.ppls.error.Names.quote;

import io.ppls.design.Spline;
import io.ppls.error.JobException;
import io.ppls.model.Classifier;
import io.ppls.model.Linear;
import io.ppls.model.Model;
import io.ppls.model.Stage;
import io.ppls.model.Sum;
import io.ppls.model.Transformed;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The walk over a model's tree. A model gives its predictions for the rows, and a stage gives the
 * walk on the rows that it makes of them.
 *
 * @param rows [row][column]
 * @param areSimilarities whether the columns come straight from a kernel
 */
record ModelNodes(Tensor rows, boolean areSimilarities)
    implements Model.Visitor<Tensor>, Stage.Visitor<ModelNodes> {

  ModelNodes(Tensor rows) {
    this(rows, false);
  }

  /**
   * A wide kernel gives nearly equal similarities, and huge coefficients that cancel. Taking each
   * row's mean out of the sum then saves digits. Other columns may differ in units, and would lose
   * some.
   */
  @Override
  public Tensor linear(Linear model) {
    double[][] coefficients = model.coefficients();
    if (!areSimilarities) {
      return rows.dots(coefficients, model.intercepts());
    }
    Tensor means = rows.rowSums().dividedBy(rows.columns());
    double[] totals = Arrays.stream(coefficients).mapToDouble(ModelNodes::exactSum).toArray();
    return rows.minus(means).dots(coefficients, model.intercepts()).plus(means.times(totals));
  }

  @Override
  public Tensor transformed(Transformed model) {
    ModelNodes walk = this;
    for (Stage stage : model.pipeline().stages()) {
      walk = stage.accept(walk);
    }
    return model.model().accept(walk);
  }

  @Override
  public Tensor sum(Sum model) {
    return IntStream.range(0, model.members().size())
        .mapToObj(i -> member(model.names().get(i), model.members().get(i)))
        .reduce(Tensor::plus)
        .orElseThrow();
  }

  /** ONNX Runtime has Softmax for doubles. It works along the last axis. */
  @Override
  public Tensor classifier(Classifier model) {
    return new ModelNodes(model.scores().accept(this)).linear(model.logits()).apply("Softmax");
  }

  @Override
  public ModelNodes fill(Stage.Fill stage) {
    return new ModelNodes(rows.apply("IsNaN").choose(rows.graph().constant(stage.values()), rows));
  }

  @Override
  public ModelNodes select(Stage.Select stage) {
    return new ModelNodes(rows.pick(stage.columns()));
  }

  @Override
  public ModelNodes preprocess(Stage.Preprocess stage) {
    return new ModelNodes(StepNodes.apply(stage.step(), rows));
  }

  @Override
  public ModelNodes rank(Stage.Rank stage) {
    return new ModelNodes(RankNodes.apply(stage.ranks(), rows));
  }

  /** A model with categories is refused before the walk, so only splines are left to expand. */
  @Override
  public ModelNodes expand(Stage.Expand stage) {
    List<Spline> splines = stage.terms().splines();
    return splines.isEmpty() ? this : new ModelNodes(new SplineNodes(splines).expand(rows));
  }

  @Override
  public ModelNodes kernel(Stage.Kernel stage) {
    return new ModelNodes(KernelNodes.similarities(stage.map(), rows), true);
  }

  private static double exactSum(double[] values) {
    return Arrays.stream(values)
        .mapToObj(BigDecimal::new)
        .reduce(BigDecimal.ZERO, BigDecimal::add)
        .doubleValue();
  }

  private Tensor member(String name, Model member) {
    try {
      return member.accept(this);
    } catch (JobException refusal) {
      throw new JobException(
          refusal.code(),
          "The blend's member %s cannot be exported. %s",
          quote(name),
          String.valueOf(refusal.getMessage()));
    }
  }
}
