package io.ppls.result;

import static io.ppls.error.Numbers.brief;

import io.ppls.data.Classes;
import io.ppls.data.Weights;
import io.ppls.diagnostics.ComponentFigures;
import io.ppls.diagnostics.Domains;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A training row that deserves a look.
 *
 * @param row its number in the file
 * @param label may be empty
 */
public record Outlier(int row, String label, List<String> reasons) {
  private static final double ERRORS = 3;

  /** One ordinary row in twenty is above the limit, but few are at twice that. */
  private static final double NOVELTY = 2;

  /** How many times its threshold a row's worst reason is. */
  private record Ranked(Outlier outlier, double excess) {}

  /** Lists the suspects, and then the rows that are only unusual, each with the worst first. */
  public static List<Outlier> among(Result result) {
    List<Suspect> suspects =
        result.suspects().rows().isEmpty() ? unrecorded(result) : result.suspects().rows();
    Set<Integer> named = suspects.stream().map(Suspect::row).collect(Collectors.toSet());
    return Stream.concat(suspects.stream().map(Outlier::of), unusual(result, named)).toList();
  }

  private static Outlier of(Suspect suspect) {
    String status = suspect.isSetAside() ? "set aside" : "suspect";
    return new Outlier(
        suspect.row(),
        suspect.label(),
        Stream.concat(Stream.of(status), suspect.reasons().stream()).toList());
  }

  /** Formats 1 and 2 have no field for the suspects, so they are found again among the rows. */
  private static List<Suspect> unrecorded(Result result) {
    boolean hasSome =
        result.warnings().stream().anyMatch(warning -> warning.code().equals(Suspects.FOUND));
    return result
        .trainingRows()
        .filter(rows -> hasSome && rows.heldOut().length > 0)
        .map(
            rows ->
                new SuspectFinder(
                        rows,
                        result.responses(),
                        rows.weights().length == 0
                            ? Weights.equal(rows.count())
                            : Weights.given(rows.weights()),
                        new int[0],
                        result.calibration().variables().axes().isEmpty()
                            ? new double[0]
                            : rows.novelty())
                    .suspects(new int[0]))
        .orElse(List.of());
  }

  private static Stream<Outlier> unusual(Result result, Set<Integer> suspects) {
    if (result.training().isEmpty()) {
      return Stream.empty();
    }
    TrainingRows rows = result.training().get().rows();
    int[] others =
        IntStream.range(0, rows.count())
            .filter(i -> !suspects.contains(rows.numbers()[i]))
            .toArray();
    double[][] errors = Matrices.minus(rows.predicted(), rows.observed());
    double[] typical =
        Vectors.of(
            errors.length,
            r ->
                Math.max(
                        Vectors.norm(Vectors.pick(errors[r], others)),
                        1e-9 * Vectors.norm(rows.observed()[r]))
                    / Math.sqrt(others.length));
    Optional<Classes> classes = result.calibration().variables().classes();
    List<Ranked> found = new ArrayList<>();
    for (int i : others) {
      List<String> reasons = new ArrayList<>();
      double novelty = novelty(result.training().get(), result.calibration().domains(), i);
      double excess = novelty / NOVELTY;
      if (classes.isPresent()) {
        int row = i;
        double[] probabilities = Vectors.of(errors.length, k -> rows.predicted()[k][row]);
        int own = Classes.likeliest(Vectors.of(errors.length, k -> rows.observed()[k][row]));
        int given = Classes.likeliest(probabilities);
        if (given != own) {
          reasons.add(
              "it is listed as %s, but looks like %s (probability %s)"
                  .formatted(
                      classes.get().labels().get(own),
                      classes.get().labels().get(given),
                      brief(probabilities[given], 2)));
          excess = Math.max(excess, 1 + probabilities[given] - probabilities[own]);
        }
      }
      for (int r = 0; classes.isEmpty() && r < errors.length; r++) {
        double times = Math.abs(errors[r][i]) / typical[r];
        if (times > ERRORS) {
          reasons.add(
              result.responses().get(r)
                  + " is predicted too "
                  + (errors[r][i] > 0 ? "high" : "low")
                  + " by "
                  + brief(times, 2)
                  + " typical errors");
          excess = Math.max(excess, times / ERRORS);
        }
      }
      if (novelty > NOVELTY) {
        reasons.add(
            "its predictors are unlike the others, at " + brief(novelty, 2) + " times the limit");
      }
      if (!reasons.isEmpty()) {
        found.add(new Ranked(new Outlier(rows.numbers()[i], rows.label(i), reasons), excess));
      }
    }
    return found.stream()
        .sorted(Comparator.comparingDouble(row -> -row.excess))
        .map(Ranked::outlier);
  }

  /** Format 1 has no novelty, so the larger of T2 and Q over its limit stands in. */
  private static double novelty(TrainingFigures training, Domains domains, int row) {
    if (training.rows().novelty().length > 0) {
      return training.rows().novelty()[row];
    }
    ComponentFigures components = training.components();
    return domains
        .own()
        .map(
            own ->
                Math.max(
                    components.t2()[row] / own.t2Limit(),
                    components.q().length == 0 ? 0 : components.q()[row] / own.qLimit()))
        .orElse(0.0);
  }
}
