package io.ppls.model;

import io.ppls.design.Indicators;
import io.ppls.design.Spline;
import io.ppls.design.Terms;
import io.ppls.kernel.KernelMap;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Stages that a row passes through in order. */
public record Pipeline(List<Stage> stages) {
  public static final Pipeline EMPTY = new Pipeline(List.of());

  public Pipeline {
    stages = List.copyOf(stages);
  }

  public static Pipeline of(LearnedPreprocessing preprocessing) {
    Pipeline steps =
        new Pipeline(preprocessing.steps().stream().<Stage>map(Stage.Preprocess::new).toList());
    double[] means = preprocessing.fillValues();
    return means.length == 0 ? steps : EMPTY.plus(new Stage.Fill(means)).plus(steps);
  }

  /** The way from a row's inputs to its row of the design matrix. */
  public static Pipeline of(LearnedPreprocessing preprocessing, Terms terms) {
    return of(preprocessing).expanding(terms);
  }

  /** Adds the stage that makes design columns, unless the row has them already. */
  public Pipeline expanding(Terms terms) {
    boolean expands = !terms.splines().isEmpty() || !terms.categories().isEmpty();
    return expands ? plus(new Stage.Expand(terms)) : this;
  }

  public Pipeline plus(Stage last) {
    return plus(new Pipeline(List.of(last)));
  }

  public Pipeline plus(Pipeline later) {
    return new Pipeline(Stream.concat(stages.stream(), later.stages.stream()).toList());
  }

  /** Returns the model that sends rows through these stages, and then to the given model. */
  public Model then(Model model) {
    return stages.isEmpty() ? model : new Transformed(this, model);
  }

  /** Transforms [row][column]. It may overwrite the rows, and return them. */
  public double[][] apply(double[][] rows, Compute compute) {
    double[][] current = rows;
    for (Stage stage : stages) {
      current = stage.apply(current, compute);
    }
    return current;
  }

  public boolean usesAllInputs() {
    return all(Stage.Select.class).findAny().isEmpty();
  }

  /** The filling of gaps and the preprocessing steps, without the other stages. */
  public LearnedPreprocessing preprocessing() {
    return new LearnedPreprocessing(
        all(Stage.Fill.class).map(Stage.Fill::values).findFirst().orElse(new double[0]),
        all(Stage.Preprocess.class).map(Stage.Preprocess::step).toList());
  }

  public List<Spline> splines() {
    return all(Stage.Expand.class)
        .map(stage -> stage.terms().splines())
        .findFirst()
        .orElse(List.of());
  }

  public List<Indicators> categories() {
    return all(Stage.Expand.class)
        .map(stage -> stage.terms().categories())
        .findFirst()
        .orElse(List.of());
  }

  public Optional<KernelMap> kernel() {
    return all(Stage.Kernel.class).map(Stage.Kernel::map).findFirst();
  }

  private <S extends Stage> Stream<S> all(Class<S> kind) {
    return stages.stream().filter(kind::isInstance).map(kind::cast);
  }
}
