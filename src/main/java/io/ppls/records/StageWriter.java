package io.ppls.records;

import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;

import io.ppls.design.Spline;
import io.ppls.kernel.KernelFunction;
import io.ppls.kernel.KernelMap;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Vectors;
import io.ppls.model.Classifier;
import io.ppls.model.Linear;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.model.Stage;
import io.ppls.model.Sum;
import io.ppls.model.Transformed;
import io.ppls.preprocessing.LearnedStep;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Lists the nodes of a model's tree, each before the nodes that it feeds. {@link StageReader} is
 * the way back.
 *
 * @param sharesRows whether a sum above holds the rows from which the kernels' points are made
 */
record StageWriter(boolean sharesRows)
    implements Model.Visitor<List<StoredStage>>, Stage.Visitor<StoredStage> {

  static List<StoredStage> write(Model model) {
    return model.accept(new StageWriter(false));
  }

  static List<StoredStage> write(Pipeline pipeline) {
    return new StageWriter(false).stages(pipeline).toList();
  }

  @Override
  public List<StoredStage> linear(Linear model) {
    return List.of(stored(StoredStage.LINEAR, model));
  }

  @Override
  public List<StoredStage> transformed(Transformed model) {
    return Stream.concat(stages(model.pipeline()), model.model().accept(this).stream()).toList();
  }

  @Override
  public List<StoredStage> sum(Sum model) {
    StoredStage sum =
        new StoredStage(StoredStage.SUM)
            .withTexts("members", model.names())
            .withMatrix("trainingRows", lists(model.trainingRows()));
    StageWriter below = new StageWriter(model.trainingRows().length > 0);
    return Stream.concat(
            Stream.of(sum),
            model.members().stream().flatMap(member -> member.accept(below).stream()))
        .toList();
  }

  @Override
  public List<StoredStage> classifier(Classifier model) {
    StoredStage softmax =
        stored(StoredStage.SOFTMAX, model.logits()).withNumber("scoreLimit", model.scoreLimit());
    return Stream.concat(Stream.of(softmax), model.scores().accept(this).stream()).toList();
  }

  @Override
  public StoredStage fill(Stage.Fill stage) {
    return new StoredStage(StoredStage.FILL).withVector("fillValues", list(stage.values()));
  }

  @Override
  public StoredStage select(Stage.Select stage) {
    return new StoredStage(StoredStage.SELECT)
        .withVector("columns", Arrays.stream(stage.columns()).asDoubleStream().boxed().toList());
  }

  /** A moving filter is stored as its weights, in the place of the options that gave them. */
  @Override
  public StoredStage preprocess(Stage.Preprocess stage) {
    LearnedStep learned = stage.step();
    double[][] filter = learned.transform().filter();
    return new StoredStage(learned.step().type().name())
        .withNumber("first", learned.stretch().first())
        .withNumber("count", learned.stretch().count())
        .withVector("reference", list(learned.reference()))
        .withMatrix("filter", lists(filter))
        .withNumbers(filter.length > 0 ? Map.of() : learned.step().options());
  }

  @Override
  public StoredStage rank(Stage.Rank stage) {
    return new StoredStage(StoredStage.RANK)
        .withMatrix("values", lists(stage.ranks().values()))
        .withMatrix("ranks", lists(stage.ranks().ranks()));
  }

  /**
   * Knots at quantiles are stored without ranges. A reader of format 1 then refuses the model,
   * where it would otherwise take the knots as evenly spaced.
   */
  @Override
  public StoredStage expand(Stage.Expand stage) {
    List<Spline> splines = stage.terms().splines();
    if (splines.isEmpty()) {
      return new StoredStage(StoredStage.EXPAND);
    }
    Spline.Shape shape = splines.get(0).shape();
    List<Spline> even = shape.spacing() == Spline.Spacing.EVEN ? splines : List.of();
    return new StoredStage(StoredStage.EXPAND)
        .withNumber("size", shape.size())
        .withNumber("degree", shape.degree())
        .withTexts("extrapolation", List.of(shape.tails().name()))
        .withVector("lower", even.stream().map(Spline::lower).toList())
        .withVector("upper", even.stream().map(Spline::upper).toList())
        .withMatrix("knots", splines.stream().map(spline -> list(spline.knots())).toList());
  }

  @Override
  public StoredStage kernel(Stage.Kernel stage) {
    KernelMap kernel = stage.map();
    int columns = kernel.center().length;
    double[] scales = Vectors.filled(columns, 1);
    kernel.metric().multiplyByScales(scales);
    BandCholesky factor = kernel.metric().factor();
    return new StoredStage(kernel.function().accept(new KernelName()))
        .withNumbers(kernel.function().parameters())
        .withVector("center", list(kernel.center()))
        .withVector("scales", list(scales))
        .withMatrix(
            "factor",
            factor == null ? Collections.nCopies(columns, List.of(1.0)) : lists(factor.rows()))
        .withMatrix("points", sharesRows ? null : lists(kernel.points()));
  }

  private static StoredStage stored(String name, Linear model) {
    return new StoredStage(name)
        .withVector("intercepts", list(model.intercepts()))
        .withMatrix("coefficients", lists(model.coefficients()));
  }

  private Stream<StoredStage> stages(Pipeline pipeline) {
    return pipeline.stages().stream().map(stage -> stage.accept(this));
  }

  /** The stage named "kernel" has the functions of format 1, which their parameters tell apart. */
  private record KernelName() implements KernelFunction.Visitor<String> {
    @Override
    public String plain(KernelFunction.Plain function) {
      return StoredStage.KERNEL;
    }

    @Override
    public String polynomial(KernelFunction.Polynomial function) {
      return StoredStage.KERNEL;
    }

    @Override
    public String gaussian(KernelFunction.Gaussian function) {
      return StoredStage.KERNEL;
    }

    @Override
    public String laplacian(KernelFunction.Laplacian function) {
      return StoredStage.LAPLACIAN;
    }
  }
}
