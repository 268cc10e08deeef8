package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.engine.Problem;
import io.ppls.error.FitWarning;
import io.ppls.error.Numbers;
import io.ppls.linalg.Vectors;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.Search;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a user should know about the choice that a search made. */
record SearchWarnings(Search search) {
  /** Gives none if every response is constant, because then there was nothing to choose. */
  List<FitWarning> all() {
    Dataset data = search.data();
    if (Vectors.sum(data.responses().variances(data.weights())) == 0) {
      return List.of();
    }
    Stream<Optional<FitWarning>> ofChoice =
        search.validation().stream()
            .flatMap(
                found ->
                    Stream.of(
                        meanIsBest(found.assessment().grid()),
                        componentsAtEdge(found.choice()),
                        lambdaAtEdge(found.assessment().grid(), found.choice())));
    return Stream.concat(ofChoice, Stream.of(exhausted())).flatMap(Optional::stream).toList();
  }

  private static Optional<FitWarning> meanIsBest(ErrorGrid grid) {
    return FitWarning.when(
        !ErrorGrid.beats(grid.leastScore(), ErrorGrid.score(grid.baselineMse(), grid.variances())),
        "MEAN_IS_BEST",
        "Predicting the mean does as well as every model tried. Do not rely on this model; check the columns, or try another basis.");
  }

  private Optional<FitWarning> componentsAtEdge(ErrorGrid.Cell choice) {
    int tried = search.plan().problem().components();
    return FitWarning.when(
        choice.components() == tried
            && tried < search.plan().mostComponents()
            && search.solution().components() == tried,
        "COMPONENTS_AT_EDGE",
        "The best model has the most components tried (%d). More may do better: raise maxComponents.",
        tried);
  }

  /**
   * Zero is no edge, as nothing lies below it. Nor is a lambda that only ties with its neighbour.
   */
  private static Optional<FitWarning> lambdaAtEdge(ErrorGrid grid, ErrorGrid.Cell choice) {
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
    return FitWarning.when(
        lambda > 0 && (top || bottom) && stillFalling,
        "LAMBDA_AT_EDGE",
        "The best lambda (%s) is the %s tried. A %s one may do better: extend penalty.lambdas.",
        Numbers.brief(lambda),
        top ? "largest" : "smallest",
        top ? "larger" : "smaller");
  }

  private Optional<FitWarning> exhausted() {
    Problem problem = search.plan().problem();
    int wanted = search.validation().isEmpty() ? problem.components() : search.components();
    int found = search.solution().components();
    if (found == 0) {
      return FitWarning.when(
          search.validation().isEmpty(),
          "MEAN_IS_BEST",
          "No predictor varies with the responses, so the model predicts their means. Check the columns.");
    }
    return FitWarning.when(
        found < wanted,
        "COMPONENTS_CAPPED",
        "The model has %s, not %d: no direction is left after that.",
        Numbers.count(found, "component"),
        wanted);
  }
}
