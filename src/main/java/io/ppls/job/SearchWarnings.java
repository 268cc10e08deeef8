package io.ppls.job;

import static io.ppls.error.Names.quote;

import io.ppls.avro.Warning;
import io.ppls.data.Dataset;
import io.ppls.design.Spline;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.engine.Problem;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.Search;
import io.ppls.spec.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a user should know about the choice that a search made. */
record SearchWarnings(Search search, Diagnosis diagnosis) {
  List<Warning> all() {
    List<Warning> warnings = new ArrayList<>(constantResponses(search.data()));
    if (warnings.size() == search.data().responses().count()) {
      return warnings;
    }
    crowdedKnots().ifPresent(warnings::add);
    Search.Validation validation = search.validation();
    if (validation != null) {
      Stream.of(
              meanIsBest(validation.grid()),
              componentsAtEdge(validation.choice()),
              lambdaAtEdge(validation.grid(), validation.choice()))
          .flatMap(Optional::stream)
          .forEach(warnings::add);
    }
    exhausted().ifPresent(warnings::add);
    return warnings;
  }

  static List<Warning> constantResponses(Dataset data) {
    double[] variances = data.responses().variances(data.weights());
    return IntStream.range(0, variances.length)
        .filter(r -> variances[r] == 0)
        .mapToObj(
            r ->
                Warnings.of(
                    "CONSTANT_RESPONSE",
                    "Response %s has the same value in every row, so the model predicts that value.",
                    quote(data.responses().names().get(r))))
        .toList();
  }

  private Optional<Warning> crowdedKnots() {
    List<Spline> curves = search.regression().curves();
    List<String> names =
        IntStream.range(0, curves.size())
            .filter(j -> curves.get(j).crowds(diagnosis.sample().rug()[j]))
            .mapToObj(search.data().predictors().names()::get)
            .toList();
    return Warnings.when(
        !names.isEmpty(),
        "CROWDED_KNOTS",
        "Most rows fall between the same two knots of %s, so its curve cannot bend among them. Look for a wild value, or set basis.knots to QUANTILES.",
        Names.some(names));
  }

  private static Optional<Warning> meanIsBest(ErrorGrid grid) {
    return Warnings.when(
        grid.baselineScore() <= grid.leastScore(),
        "MEAN_IS_BEST",
        "Predicting the mean does as well as every model tried. Do not rely on this model; check the columns, or try another basis.");
  }

  private Optional<Warning> componentsAtEdge(ErrorGrid.Cell choice) {
    int tried = search.plan().problem().components();
    return Warnings.when(
        choice.components() == tried
            && tried < search.plan().mostComponents()
            && search.solution().components() == tried,
        "COMPONENTS_AT_EDGE",
        "The best model has the most components tried (%d). More may do better: raise maxComponents.",
        tried);
  }

  /** Nothing lies below zero, so that is no edge. Nor is one that only ties with its neighbour. */
  private static Optional<Warning> lambdaAtEdge(ErrorGrid grid, ErrorGrid.Cell choice) {
    double[] lambdas = grid.lambdas();
    double lambda = lambdas[choice.lambdaIndex()];
    boolean top = Arrays.stream(lambdas).allMatch(other -> other <= lambda);
    boolean bottom = Arrays.stream(lambdas).allMatch(other -> other >= lambda);
    double score = grid.scores()[choice.lambdaIndex()][choice.components() - 1];
    boolean stillFalling =
        IntStream.range(0, lambdas.length)
            .filter(l -> lambdas[l] != lambda)
            .boxed()
            .min(Comparator.comparingDouble(l -> Math.abs(lambdas[l] - lambda)))
            .filter(
                neighbour ->
                    ErrorGrid.beats(score, grid.scores()[neighbour][choice.components() - 1]))
            .isPresent();
    return Warnings.when(
        lambda > 0 && (top || bottom) && stillFalling,
        "LAMBDA_AT_EDGE",
        "The best lambda (%s) is the %s tried. A %s one may do better: extend penalty.lambdas.",
        Numbers.brief(lambda),
        top ? "largest" : "smallest",
        top ? "larger" : "smaller");
  }

  private Optional<Warning> exhausted() {
    Problem problem = search.plan().problem();
    int wanted = search.validation() == null ? problem.components() : search.components();
    int found = search.solution().components();
    if (found == 0) {
      return Warnings.when(
          search.validation() == null,
          "MEAN_IS_BEST",
          "No predictor varies with the responses, so the model predicts their means. Check the columns.");
    }
    return Warnings.when(
        found < wanted,
        "COMPONENTS_CAPPED",
        "The model has %s, not %d: no direction is left after that.",
        Numbers.count(found, "component"),
        wanted);
  }
}
