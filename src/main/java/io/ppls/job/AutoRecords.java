package io.ppls.job;

import static io.ppls.error.Names.quote;
import static io.ppls.spec.Doubles.list;
import static java.util.Objects.requireNonNull;

import io.ppls.auto.AutoSearch;
import io.ppls.auto.Blend;
import io.ppls.avro.Assessment;
import io.ppls.avro.Candidate;
import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.Validation;
import io.ppls.avro.Warning;
import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.diagnostics.Domains;
import io.ppls.diagnostics.Novelty;
import io.ppls.engine.RowSample;
import io.ppls.learner.NestedValidation;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Model;
import io.ppls.pool.Compute;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes what an automatic fit found as Avro records. Its errors are those of the outer folds. */
public record AutoRecords(
    CheckedSpec spec, AutoSearch search, AutoSearch.Outcome outcome, ColumnSummary ranges) {
  public FitResult result(String jobId, Compute compute) {
    SharedRecords shared = new SharedRecords(spec);
    Dataset data = spec.data();
    Model model = outcome.blend().model();
    int[] sample = RowSample.of(spec.plan().problem()).allRows();
    double[][] heldOut =
        outcome.assessment().stream()
            .map(NestedValidation.Assessment::predictions)
            .flatMap(Arrays::stream)
            .map(all -> Vectors.pick(all, sample))
            .toArray(double[][]::new);
    FitResult result = shared.result(jobId, "auto");
    requireNonNull(result.getProvenance()).setFits(search.fits());
    result.setValidation(outcome.assessment().map(this::validation).orElse(null));
    result.setSelected(selected());
    Optional<Novelty> novelty =
        Novelty.ofPredictors(spec.plan().problem(), model.sharedPreprocessing(), compute);

    result.setDiagnostics(
        shared.diagnostics(
            sample, Matrices.transpose(model.predict(data.subset(sample), compute)), heldOut));
    result.setAssessment(
        new Assessment(
            search.outerFolds(),
            list(outcome.plain().map(plain -> roots(plain.mse())).orElse(new double[0])),
            candidates(),
            outcome.leftOut()));
    shared.bound(
        result,
        model,
        ranges,
        new Domains(Optional.empty(), novelty.map(Novelty::domain)),
        Optional.empty(),
        novelty,
        heldOut);
    return shared.finish(result, warnings(), compute);
  }

  /** A grid of one cell, so that a reader finds the errors where it always does. */
  private Validation validation(NestedValidation.Assessment assessment) {
    double[] variances = variances();
    double[] mse = assessment.mse();
    double score =
        Vectors.mean(Vectors.of(mse.length, r -> variances[r] > 0 ? mse[r] / variances[r] : 0));
    int folds = assessment.foldScores().length;
    return new Validation(
        List.of(0.0),
        List.of(List.of(list(mse))),
        list(assessment.baselineMse()),
        list(variances),
        List.of(List.of(score)),
        List.of(List.of(Math.sqrt(Vectors.variance(assessment.foldScores()) / folds))),
        folds);
  }

  private Selected selected() {
    double[] mse = outcome.assessment().map(NestedValidation.Assessment::mse).orElse(new double[0]);
    double[] variances = variances();
    double share = spec.data().weights().freedom() / spec.data().weights().total();
    return new Selected(
        0.0,
        1,
        list(roots(mse)),
        list(
            Vectors.of(
                mse.length, r -> variances[r] > 0 ? 1 - mse[r] / (share * variances[r]) : 0)),
        list(outcome.assessment().map(NestedValidation.Assessment::bias).orElse(new double[0])));
  }

  private List<Candidate> candidates() {
    Map<String, List<Blend.Part>> byName =
        outcome.blend().parts().stream()
            .collect(
                Collectors.groupingBy(Blend.Part::name, LinkedHashMap::new, Collectors.toList()));
    return byName.values().stream()
        .map(
            parts ->
                new Candidate(
                    parts.get(0).name(),
                    parts.stream().map(Blend.Part::weight).toList(),
                    parts.stream().map(Blend.Part::rmse).toList(),
                    parts.stream().map(Blend.Part::lambda).toList(),
                    parts.stream().map(Blend.Part::components).toList()))
        .toList();
  }

  private List<Warning> warnings() {
    List<Warning> warnings = new ArrayList<>(SearchWarnings.constantResponses(spec.data()));
    Warnings.when(
            outcome.assessment().isEmpty(),
            "NOT_ASSESSED",
            "Without outer folds, nothing says how well the blend predicts: its members' errors chose it. Test it on other rows, or raise outerFolds.")
        .ifPresent(warnings::add);
    outcome
        .assessment()
        .ifPresent(
            assessment ->
                IntStream.range(0, assessment.mse().length)
                    .filter(
                        r ->
                            variances()[r] > 0
                                && assessment.mse()[r] >= assessment.baselineMse()[r])
                    .forEach(
                        r ->
                            warnings.add(
                                Warnings.of(
                                    "MEAN_IS_BEST",
                                    "Predicting the mean of %s does as well as the blend. Do not rely on this model; check the columns.",
                                    quote(spec.data().responses().names().get(r))))));
    return warnings;
  }

  private double[] variances() {
    return spec.data().responses().variances(spec.data().weights());
  }

  private static double[] roots(double[] squares) {
    return Arrays.stream(squares).map(Math::sqrt).toArray();
  }
}
