package io.ppls.records;

import static io.ppls.records.Checked.damaged;
import static io.ppls.records.Checked.require;

import io.ppls.data.Stretch;
import io.ppls.design.Indicators;
import io.ppls.design.Spline;
import io.ppls.design.Terms;
import io.ppls.error.JobException;
import io.ppls.kernel.KernelFunction;
import io.ppls.kernel.KernelMap;
import io.ppls.kernel.Ranks;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Classifier;
import io.ppls.model.Linear;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.model.Stage;
import io.ppls.model.Sum;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedStep;
import io.ppls.preprocessing.Step;
import io.ppls.preprocessing.StepType;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Builds a model's tree from what {@link StageWriter} listed, and checks that its parts fit. */
final class StageReader {
  /** Bounds the recursion on a damaged file. */
  private static final int MOST_NESTED_SUMS = 8;

  private final Iterator<StoredStage> stored;
  private final List<Indicators> categories;
  private final int responses;
  private final Compute compute = Compute.onCallingThread();

  /** The number of columns that the stages read so far hand on. */
  private int width;

  private StageReader(
      List<StoredStage> stored, int predictors, List<Indicators> categories, int responses) {
    this.stored = stored.iterator();
    this.categories = categories;
    this.responses = responses;
    this.width = predictors + categories.size();
  }

  static Model model(
      List<StoredStage> stored, int predictors, List<Indicators> categories, int responses) {
    StageReader reader = new StageReader(stored, predictors, categories, responses);
    Model model = reader.nextModel(new double[0][], 0);
    require(!reader.stored.hasNext(), "stages");
    return model;
  }

  /** Reads stages that take the predictors alone, and hand on as many columns. */
  static Pipeline preprocessing(List<StoredStage> stored, int predictors) {
    StageReader reader = new StageReader(stored, predictors, List.of(), 0);
    Pipeline pipeline =
        new Pipeline(
            stored.stream()
                .map(stage -> reader.stage(stage, Pipeline.EMPTY, new double[0][]))
                .toList());
    require(reader.width == predictors, "stages");
    StoredStage.requireUnderstood(stored, StageWriter.write(pipeline));
    return pipeline;
  }

  /** The shared rows are those of the sum above, if there is one. */
  private Model nextModel(double[][] sharedRows, int depth) {
    List<Stage> stages = new ArrayList<>();
    while (true) {
      require(stored.hasNext() && depth <= MOST_NESTED_SUMS, "stages");
      StoredStage next = stored.next();
      switch (next.name()) {
        case StoredStage.LINEAR -> {
          return new Pipeline(stages).then(linear(next, width));
        }
        case StoredStage.SUM -> {
          return new Pipeline(stages).then(sum(next, depth));
        }
        case StoredStage.SOFTMAX -> {
          double limit = next.number("scoreLimit");
          require(depth == 0 && stages.isEmpty() && limit > 0, "stages");
          return new Classifier(nextModel(sharedRows, depth + 1), linear(next, responses), limit);
        }
        default -> stages.add(stage(next, new Pipeline(stages), sharedRows));
      }
    }
  }

  private Linear linear(StoredStage stage, int columns) {
    return new Linear(
        stage.vector("intercepts", responses),
        Checked.matrix(stage.rows("coefficients"), responses, columns, "coefficients"));
  }

  private Sum sum(StoredStage stage, int depth) {
    List<String> names = stage.texts("members");
    require(!names.isEmpty(), "members");
    int inputs = width;
    double[][] rows = stage.matrix("trainingRows", inputs);
    List<Model> members = new ArrayList<>();
    while (members.size() < names.size()) {
      width = inputs;
      members.add(nextModel(rows, depth + 1));
    }
    return new Sum(names, members, rows);
  }

  private Stage stage(StoredStage stage, Pipeline before, double[][] sharedRows) {
    return switch (stage.name()) {
      case StoredStage.FILL -> new Stage.Fill(stage.vector("fillValues", predictors()));
      case StoredStage.SELECT -> select(stage);
      case StoredStage.EXPAND -> expand(stage);
      case StoredStage.RANK -> rank(stage);
      case StoredStage.KERNEL, StoredStage.LAPLACIAN -> kernel(stage, before, sharedRows);
      default -> preprocess(stage);
    };
  }

  private Stage select(StoredStage stage) {
    int[] columns = Checked.wholes(Doubles.array(stage.values("columns")), "columns");
    require(
        columns.length > 0 && Arrays.stream(columns).allMatch(j -> j >= 0 && j < width), "columns");
    width = columns.length;
    return new Stage.Select(columns);
  }

  private Stage preprocess(StoredStage stage) {
    StepType type =
        Arrays.stream(StepType.values())
            .filter(known -> known.name().equals(stage.name()))
            .findFirst()
            .orElseThrow(stage::unknown);
    Stretch stretch = new Stretch(stage.whole("first"), stage.whole("count"));
    require(
        stretch.first() >= 0
            && stretch.count() >= 1
            && stretch.count() <= predictors() - stretch.first(),
        "stretches");
    Map<String, Double> options =
        type.options().stream()
            .map(StepType.Option::name)
            .filter(stage::has)
            .collect(Collectors.toMap(name -> name, stage::number));
    double[] reference = stage.vector("reference", stage.values("reference").size());
    double[][] filter = stage.matrix("filter", stage.rows("filter").size());
    Optional<LearnedStep> step;
    try {
      step = LearnedStep.restore(new Step(type, options), stretch, reference, filter);
    } catch (JobException wrongOptions) {
      // Its advice is about a spec, which the user of a model cannot change.
      throw damaged("preprocessing");
    }
    return new Stage.Preprocess(step.orElseThrow(() -> damaged("preprocessing")));
  }

  private Stage rank(StoredStage stage) {
    double[][] values = Doubles.arrays(stage.rows("values"));
    double[][] ranks = Doubles.arrays(stage.rows("ranks"));
    require(
        values.length == predictors()
            && ranks.length == values.length
            && IntStream.range(0, values.length)
                .allMatch(j -> ascends(values[j]) && ranks[j].length == values[j].length)
            && Matrices.isFinite(ranks),
        "ranks");
    return new Stage.Rank(new Ranks(values, ranks));
  }

  private static boolean ascends(double[] values) {
    return values.length > 0
        && Vectors.isFinite(values)
        && IntStream.range(1, values.length).allMatch(k -> values[k - 1] < values[k]);
  }

  private Stage expand(StoredStage stage) {
    Terms terms =
        new Terms(predictors(), stage.has("size") ? splines(stage) : List.of(), categories);
    width = terms.columns();
    return new Stage.Expand(terms);
  }

  private List<Spline> splines(StoredStage stage) {
    int size = stage.whole("size");
    int degree = stage.whole("degree");
    require(degree >= 0 && size > degree && stage.texts("extrapolation").size() == 1, "splines");
    String extrapolation = stage.texts("extrapolation").get(0);
    Spline.Tails tails =
        Arrays.stream(Spline.Tails.values())
            .filter(known -> known.name().equals(extrapolation))
            .findFirst()
            .orElseThrow(() -> stage.unknown(extrapolation));
    // Even splines do not need their knots, but checking them bounds the size on a damaged file.
    double[][] knots =
        Checked.matrix(stage.rows("knots"), predictors(), size + degree + 1, "knots");
    if (!stage.has("lower") && !stage.has("upper")) {
      Spline.Shape shape = new Spline.Shape(size, degree, tails, Spline.Spacing.QUANTILES);
      return Arrays.stream(knots)
          .map(own -> Spline.onKnots(own, shape).orElseThrow(() -> damaged("knots")))
          .toList();
    }
    Spline.Shape shape = new Spline.Shape(size, degree, tails, Spline.Spacing.EVEN);
    double[] lower = stage.vector("lower", predictors());
    double[] upper = stage.vector("upper", predictors());
    require(IntStream.range(0, lower.length).allMatch(j -> lower[j] <= upper[j]), "spline ranges");
    return IntStream.range(0, lower.length)
        .mapToObj(j -> Spline.even(lower[j], upper[j], shape))
        .toList();
  }

  /** If there are shared rows, the kernel's points are made from them and are not stored. */
  private Stage kernel(StoredStage stage, Pipeline before, double[][] sharedRows) {
    double[][] factor = Doubles.arrays(stage.rows("factor"));
    require(
        factor.length == width
            && IntStream.range(0, width).allMatch(i -> isFactorRow(factor[i], i)),
        "factor");
    KernelFunction function = function(stage);
    double[] scales = stage.vector("scales", width);
    require(Arrays.stream(scales).allMatch(scale -> scale > 0), "scales");
    KernelMap stored =
        new KernelMap(
            function,
            stage.vector("center", width),
            new Metric(scales, new BandCholesky(factor)),
            stage.matrix("points", width));
    KernelMap kernel =
        sharedRows.length > 0
            ? stored.on(before.apply(Matrices.copy(sharedRows), compute))
            : stored;
    width = kernel.points().length;
    require(width > 0, "points");
    return new Stage.Kernel(kernel);
  }

  private static KernelFunction function(StoredStage stage) {
    boolean isLaplacian = stage.name().equals(StoredStage.LAPLACIAN);
    if (stage.has("degree")) {
      require(!isLaplacian && !stage.has("gamma") && stage.whole("degree") > 0, "kernel");
      return new KernelFunction.Polynomial(stage.whole("degree"));
    }
    require(stage.has("gamma") && stage.number("gamma") > 0, "kernel");
    double gamma = stage.number("gamma");
    return isLaplacian ? new KernelFunction.Laplacian(gamma) : new KernelFunction.Gaussian(gamma);
  }

  /** A row of a Cholesky factor ends on the diagonal, which is positive. */
  private static boolean isFactorRow(double[] row, int index) {
    return row.length > 0
        && row.length <= index + 1
        && Vectors.isFinite(row)
        && row[row.length - 1] > 0;
  }

  /** Until they are expanded, the categories are the last columns. */
  private int predictors() {
    require(width >= categories.size(), "stages");
    return width - categories.size();
  }
}
