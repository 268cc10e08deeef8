package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.engine.FitSettings;
import io.ppls.learner.Choice;
import io.ppls.learner.Learner;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Penalty;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Validates every candidate on the same folds, and blends them for each response. With more rows
 * than a kernel should have, a sample of the rows screens the candidates first.
 *
 * @param pilot one of the families, whose errors decide what the others try
 * @param notTried says in words which candidates were ruled out beforehand
 * @param needingFormat3 candidates that the job's format cannot hold; they are tried only to tell
 *     the user what they would gain
 */
public record Blend(
    List<CandidateFamily> families,
    Optional<Pilot> pilot,
    boolean fillsGaps,
    List<String> notTried,
    List<CandidateFamily> needingFormat3)
    implements Learner {
  private static final int PLAIN_COMPONENTS = 30;
  private static final String NARROWED =
      "When more rows were set aside or taken back, only the members of the first blend were fitted again.";

  public Blend(List<CandidateFamily> families, boolean fillsGaps, List<String> notTried) {
    this(families, Optional.empty(), fillsGaps, notTried, List.of());
  }

  /** Plain PLS as a user would tune it, for each response on its own. */
  public static Blend plainPls(int[] predictors, boolean scale, boolean fillsGaps) {
    FitSettings settings = FitSettings.pls(scale, new Penalty.None(), 0, PLAIN_COMPONENTS);
    return new Blend(
        List.of(new SearchFamily("plain PLS", predictors, settings)), fillsGaps, List.of());
  }

  @Override
  public Plan plan(Dataset data, Folds folds) {
    return new BlendPlan(this, data, folds, KernelSize.of(this, data));
  }

  /** Keeps the kernels that have weight. Candidates that a user listed all stay, to be compared. */
  @Override
  public Learner narrowedTo(Choice choice) {
    if (!families.stream().allMatch(KernelFamily.class::isInstance)) {
      return this;
    }
    Set<String> names =
        choice.candidates().stream()
            .filter(candidate -> Vectors.sum(candidate.weights()) > 0)
            .map(candidate -> KernelFamily.kernelOf(candidate.name()))
            .collect(Collectors.toSet());
    return new Blend(
        families.stream().flatMap(family -> family.narrowedTo(names).stream()).toList(),
        Optional.empty(),
        fillsGaps,
        Stream.concat(notTried.stream(), Stream.of(NARROWED)).toList(),
        needingFormat3);
  }

  int candidateCount() {
    return families.stream().mapToInt(CandidateFamily::size).sum();
  }
}
