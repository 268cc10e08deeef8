package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.engine.FitSettings;
import io.ppls.learner.Learner;
import io.ppls.penalty.Penalty;
import java.util.List;

/**
 * Validates every candidate on the same folds, and blends them for each response. With more rows
 * than a kernel should have, a sample of the rows screens the candidates first.
 *
 * @param notTried says in words which candidates were ruled out beforehand
 * @param needingFormat3 candidates that the job's format cannot hold; they are tried only to tell
 *     the user what they would gain
 */
public record Blend(
    List<CandidateFamily> families,
    boolean fillsGaps,
    List<String> notTried,
    List<CandidateFamily> needingFormat3)
    implements Learner {
  private static final int PLAIN_COMPONENTS = 30;

  public Blend(List<CandidateFamily> families, boolean fillsGaps, List<String> notTried) {
    this(families, fillsGaps, notTried, List.of());
  }

  /** Plain PLS as a user would tune it, for each response on its own. */
  public static Blend plainPls(int[] predictors, boolean scale, boolean fillsGaps) {
    FitSettings settings = FitSettings.pls(scale, new Penalty.None(), 0, PLAIN_COMPONENTS);
    return new Blend(
        List.of(new SearchFamily("plain PLS", predictors, settings)), fillsGaps, List.of());
  }

  @Override
  public Plan plan(Dataset data, Folds folds) {
    return new BlendPlan(this, data, folds, KernelSize.of(families, data));
  }

  int candidateCount() {
    return families.stream().mapToInt(CandidateFamily::size).sum();
  }
}
