package io.ppls.prediction;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.ErrorCode.RAGGED_ROWS;
import static io.ppls.error.Names.quote;

import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.design.Indicators;
import io.ppls.design.Spline;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import io.ppls.model.BlendedModel;
import io.ppls.model.FittedModel;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.records.DomainRecords;
import io.ppls.records.ModelReader;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Predicts with the model in a result. Safe to share between threads. A row's <i>inputs</i> are its
 * predictors, and then what {@link #level} gives for each category.
 */
public final class Predictor {
  /** Stands for a level that no training row had. */
  public static final double UNSEEN = -1;

  private final Model record;
  private final BlendedModel blend;

  /** The only member; of a blend, just the first. */
  private final FittedModel model;

  private final List<String> categories;

  /** [category]: the position of each level that training rows had. */
  private final List<Map<String, Integer>> levels = new ArrayList<>();

  private final boolean fillsGaps;
  private final Optional<ApplicabilityDomain> own;
  private final Optional<ApplicabilityDomain> principal;
  private final double[] minimums;
  private final double[] maximums;
  private final Compute compute = Compute.onCallingThread();

  private Predictor(Model record) {
    this.record = record;
    this.blend = ModelReader.read(record, compute);
    this.model = blend.members().get(0).model();
    this.categories = model.features().terms().categories().stream().map(Indicators::name).toList();
    for (Indicators category : model.features().terms().categories()) {
      Map<String, Integer> seen = new HashMap<>();
      IntStream.range(0, category.size())
          .filter(category::wasSeen)
          .forEach(level -> seen.put(category.levels().get(level), level));
      levels.add(seen);
    }
    this.fillsGaps = !record.getFillValues().isEmpty();
    this.own = DomainRecords.own(record, model.features());
    this.principal = DomainRecords.principal(record);
    this.minimums = Doubles.array(record.getMinimums());
    this.maximums = Doubles.array(record.getMaximums());
  }

  /** Throws a JobException if the result has no model, or a damaged one. */
  public static Predictor of(FitResult result) {
    if (result.getModel() == null) {
      String why = result.getError() == null ? "" : " It failed: " + result.getError().getMessage();
      throw new JobException(
          INVALID_MODEL, "Job %s has no model.%s", quote(result.getJobId()), why);
    }
    return new Predictor(result.getModel());
  }

  public List<String> predictors() {
    return record.getPredictors();
  }

  public List<String> categories() {
    return categories;
  }

  /** The predictors, and then the categories. */
  public List<String> inputs() {
    return Stream.concat(predictors().stream(), categories.stream()).toList();
  }

  public List<String> responses() {
    return record.getResponses();
  }

  Model record() {
    return record;
  }

  public boolean isBlend() {
    return record.getMembers() != null;
  }

  /** Empty for a blend. */
  public Optional<FittedModel> single() {
    return isBlend() ? Optional.empty() : Optional.of(model);
  }

  /** One per predictor, if the model is a sum of curves; else none. */
  public List<Spline> curves() {
    return single().map(FittedModel::curves).orElse(List.of());
  }

  /** A level's input, by its name. The empty name is a missing value, unless it is a level. */
  public double level(int category, String name) {
    Integer position = levels.get(category).get(name);
    return position != null ? position : name.isEmpty() && !fillsGaps ? Double.NaN : UNSEEN;
  }

  /**
   * One value per response. A missing input (NaN) is filled in if the model learned to; otherwise,
   * and if the preprocessing cannot take a value, every prediction is NaN.
   */
  public double[] predict(double[] inputs) {
    double[] predictions =
        filled(inputs).map(row -> blend.predict(new double[][] {row}, compute)[0]).orElse(null);
    return predictions != null && Vectors.isFinite(predictions)
        ? predictions
        : Vectors.filled(responses().size(), Double.NaN);
  }

  /** T2 and Q are among the model's own components where it has them, and else its domain's. */
  public RowCheck check(double[] inputs) {
    List<String> outside = new ArrayList<>();
    for (int j = 0; j < minimums.length; j++) {
      if (inputs[j] < minimums[j] || inputs[j] > maximums[j]) {
        outside.add(predictors().get(j));
      }
    }
    Optional<double[]> row = filled(inputs);
    Optional<ApplicabilityDomain> domain = principal.or(() -> own);
    if (row.isEmpty() || domain.isEmpty()) {
      return new RowCheck(
          outside, RowCheck.Distance.UNKNOWN, RowCheck.Distance.UNKNOWN, Double.NaN);
    }
    ApplicabilityDomain forT2 = own.orElse(domain.get());
    ScoreSpace.Place place = domain.get().locate(row.get(), compute);
    double t2 =
        (own.isPresent() && principal.isPresent() ? forT2.locate(row.get(), compute) : place).t2();
    boolean hasQ = Double.isFinite(domain.get().qLimit());
    return new RowCheck(
        outside,
        new RowCheck.Distance(t2, forT2.t2Limit()),
        hasQ ? new RowCheck.Distance(place.q(), domain.get().qLimit()) : RowCheck.Distance.UNKNOWN,
        record.getDomain() == null ? Double.NaN : domain.get().novelty(place));
  }

  /** Whether rows are preprocessed before their distances are taken. */
  boolean preprocesses() {
    return principal
        .or(() -> own)
        .filter(domain -> !domain.features().preprocessing().steps().isEmpty())
        .isPresent();
  }

  /** Of the model, or of the first member of a blend that has any steps and all predictors. */
  public Optional<LearnedPreprocessing> preprocessing() {
    return blend.members().stream()
        .filter(member -> member.takesAll(minimums.length))
        .map(member -> member.model().features().preprocessing())
        .filter(found -> !found.steps().isEmpty())
        .findFirst();
  }

  /** A copy without gaps; empty if it has any that the model cannot fill. */
  private Optional<double[]> filled(double[] inputs) {
    int count = predictors().size() + categories.size();
    if (inputs.length != count) {
      throw new JobException(
          RAGGED_ROWS,
          "The row has %d values, but the model has %d predictors. Give one value for each.",
          inputs.length,
          count);
    }
    double[] row = inputs.clone();
    blend.filling().apply(row);
    return Optional.of(row).filter(Vectors::isFinite);
  }
}
