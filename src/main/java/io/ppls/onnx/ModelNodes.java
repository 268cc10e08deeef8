package io.ppls.onnx;

import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.model.Linear;
import io.ppls.model.Model;
import io.ppls.model.Stage;
import io.ppls.model.Sum;
import io.ppls.model.Transformed;
import java.util.stream.IntStream;

/**
 * The walk over a model's tree. Each method returns what its model or stage makes of the rows.
 *
 * @param rows [row][column]
 */
record ModelNodes(Tensor rows) implements Model.Visitor<Tensor>, Stage.Visitor<Tensor> {

  @Override
  public Tensor linear(Linear model) {
    return rows.dots(model.coefficients(), model.intercepts());
  }

  @Override
  public Tensor transformed(Transformed model) {
    Tensor current = rows;
    for (Stage stage : model.pipeline().stages()) {
      current = stage.accept(new ModelNodes(current));
    }
    return model.model().accept(new ModelNodes(current));
  }

  @Override
  public Tensor sum(Sum model) {
    return IntStream.range(0, model.members().size())
        .mapToObj(i -> member(model.names().get(i), model.members().get(i)))
        .reduce(Tensor::plus)
        .orElseThrow();
  }

  @Override
  public Tensor fill(Stage.Fill stage) {
    return rows.apply("IsNaN").choose(rows.graph().constant(stage.values()), rows);
  }

  @Override
  public Tensor select(Stage.Select stage) {
    return rows.pick(stage.columns());
  }

  @Override
  public Tensor preprocess(Stage.Preprocess stage) {
    return StepNodes.apply(stage.step(), rows);
  }

  /** A model with categories is refused before the walk, so only splines are left to expand. */
  @Override
  public Tensor expand(Stage.Expand stage) {
    return stage.terms().splines().isEmpty()
        ? rows
        : new SplineNodes(stage.terms().splines()).expand(rows);
  }

  @Override
  public Tensor kernel(Stage.Kernel stage) {
    return KernelNodes.similarities(stage.map(), rows);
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
