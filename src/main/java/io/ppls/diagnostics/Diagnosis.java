package io.ppls.diagnostics;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.engine.Planner;
import io.ppls.engine.Problem;
import io.ppls.engine.Solution;
import io.ppls.linalg.Matrices;
import io.ppls.model.Model;
import io.ppls.model.Regression;
import io.ppls.pool.Compute;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What there is to say about a fitted model and a sample of its training rows.
 *
 * @param ranges of the predictors, before preprocessing
 * @param fitted [response][sampled row]
 * @param novelty [sampled row], while it was held out; empty if no predictor varies
 */
public record Diagnosis(
    ColumnSummary ranges,
    double[][] fitted,
    Domains domains,
    double[] novelty,
    Optional<Jackknife> jackknife,
    ComponentFigures components,
    CurveFigures curves) {

  /** Diagnoses any model by its predictions and by the principal components of its predictors. */
  public static Diagnosis of(
      Model model,
      Dataset data,
      Folds folds,
      RowSample sample,
      ColumnSummary ranges,
      Compute compute) {
    Optional<Novelty> novelty =
        Novelty.ofPredictors(data, folds, sample, model.sharedPreprocessing(), compute);
    return new Diagnosis(
        ranges,
        Matrices.transpose(model.predict(sample.of(data), compute)),
        new Domains(Optional.empty(), novelty.map(Novelty::domain)),
        novelty.map(Novelty::heldOut).orElse(new double[0]),
        Optional.empty(),
        ComponentFigures.NONE,
        CurveFigures.NONE);
  }

  /** Diagnoses the model of a search, whose components and folds can say more. */
  public static Diagnosis of(Search search, boolean withJackknife, Compute compute) {
    Problem problem = search.plan().problem();
    Solution solution = search.solution();
    Regression model = search.regression();
    RowSample sample = search.sample();
    Optional<Components> components =
        problem.settings().estimator().isLeastSquares() || solution.components() == 0
            ? Optional.empty()
            : Optional.of(Components.of(solution, problem.blocks(), problem.data().weights()));
    SampledRows rows =
        SampledRows.of(
            sample.of(problem.data()), model, components.map(Components::space), compute);
    Optional<Refits> refits =
        needsRefits(problem, withJackknife) ? Refits.of(search, problem.folds()) : Optional.empty();
    List<ScoreSpace.Place> heldOut =
        refits
            .map(Refits::places)
            .filter(all -> !all.isEmpty())
            .map(all -> Arrays.stream(sample.rows()).mapToObj(all::get).toList())
            .orElse(List.of());
    List<ScoreSpace.Place> places = heldOut.isEmpty() ? rows.places() : heldOut;
    boolean hasLoadings = problem.settings().hasLoadings();
    Optional<Novelty> novelty =
        hasLoadings
            ? components.map(own -> Novelty.of(model.features(), own, places, sample.weights()))
            : Novelty.ofPredictors(
                problem.data(), problem.folds(), sample, model.features().preprocessing(), compute);
    Optional<ApplicabilityDomain> domain = novelty.map(Novelty::domain);
    return new Diagnosis(
        search.engine().summary(),
        rows.fitted(),
        hasLoadings
            ? new Domains(domain, Optional.empty())
            : new Domains(components.map(own -> own.normalDomain(model.features())), domain),
        novelty.map(Novelty::heldOut).orElse(new double[0]),
        withJackknife
            ? Optional.of(Jackknife.of(search, problem.folds().perRepeat()))
            : Optional.empty(),
        components
            .map(own -> ComponentFigures.of(own, rows.places(), heldOut))
            .orElse(ComponentFigures.NONE),
        new CurveFigures(rows.rug(), refits.map(Refits::bands).orElse(new double[0][][])));
  }

  public Diagnosis with(double[][] otherFitted, double[] otherNovelty) {
    return new Diagnosis(ranges, otherFitted, domains, otherNovelty, jackknife, components, curves);
  }

  /** If some of the sampled scans have failed, the others alone judge the rows. */
  public Diagnosis despiteFailedScans(
      Model model, Dataset data, Folds folds, RowSample sample, Compute compute) {
    return FailedScans.among(data, folds, sample, model.sharedPreprocessing(), novelty, compute)
        .map(
            failed ->
                new Diagnosis(
                    ranges,
                    fitted,
                    new Domains(
                        domains.own().map(own -> limitedWithout(failed, own, folds, sample)),
                        Optional.of(failed.novelty().domain())),
                    failed.novelty().heldOut(),
                    jackknife,
                    components,
                    curves))
        .orElse(this);
  }

  /** The fold of the worst scan does not count either, as its model alone was not bent by it. */
  private ApplicabilityDomain limitedWithout(
      FailedScans failed, ApplicabilityDomain own, Folds folds, RowSample sample) {
    double[] t2 = components.heldOutT2();
    int[] foldOfRow = Refits.merged(folds).foldOfEachRow();
    int unbent = foldOfRow[sample.rows()[failed.worst()]];
    int[] slots =
        IntStream.range(0, t2.length)
            .filter(i -> !failed.has(i) && foldOfRow[sample.rows()[i]] != unbent)
            .toArray();
    return slots.length < 2
        ? own
        : own.withLimitsOf(
            Arrays.stream(slots)
                .mapToObj(i -> new ScoreSpace.Place(new double[0], t2[i], components.heldOutQ()[i]))
                .toList(),
            sample.weights().subset(slots));
  }

  /**
   * An upper estimate of the heap after the search: what it keeps, this, and the result's message.
   */
  public static double bytes(SearchPlan plan, boolean withJackknife, int threads) {
    Problem problem = plan.problem();
    int sampled = problem.sampleSize();
    double perColumn =
        7.0 * problem.components() + (withJackknife ? 12 : 4) * problem.responses() + 24;
    double chunks =
        2.0
            * Math.min(sampled, threads * Dataset.CHUNK)
            * (problem.modelColumns() + problem.blocks().columns());
    double points =
        problem.modelColumns() == problem.blocks().columns()
            ? 0
            : 3.0 * problem.rows() * problem.blocks().columns();
    double perRow = 2.0 * problem.components() + 10 * problem.responses() + 40;
    double engine =
        withJackknife
            ? new Planner(problem.foldModelsAt(0, problem.components()))
                .bytes(plan.route(), threads)
            : new Planner(problem).keptBytes(plan.route(), threads);
    double grid = 6.0 * problem.lambdas() * problem.components() * (problem.responses() + 6);
    double further =
        Math.max(
            needsRefits(problem, withJackknife) ? Refits.bytes(plan, problem.folds(), threads) : 0,
            problem.settings().hasLoadings()
                ? 0
                : Novelty.bytes(problem.data(), problem.folds(), sampled, threads));
    return engine
        + further
        + Double.BYTES
            * (perColumn * problem.modelColumns() + chunks + points + perRow * sampled + grid);
  }

  /** With many rows, refits would serve only the curves' bands, and those are narrow then. */
  private static boolean needsRefits(Problem problem, boolean withJackknife) {
    boolean curves = problem.settings().features().basis().drawsCurves();
    return Refits.areNeeded(problem)
        ? curves || problem.settings().hasLoadings()
        : curves && withJackknife;
  }
}
