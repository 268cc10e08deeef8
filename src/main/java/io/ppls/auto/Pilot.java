package io.ppls.auto;

import io.ppls.learner.Choice;
import io.ppls.linalg.Vectors;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The family that tries every range and every width of a spectrum's kernels first. Where the signal
 * lies, and how curved it is, depend little on the preprocessing. So the other families skip the
 * kernels that are far behind here.
 */
public record Pilot(KernelFamily family) {
  /**
   * A kernel is far behind if, for every response, its error is above this multiple of the best.
   */
  private static final double BEHIND = 1.15;

  /** The other families, with the kernels that are still worth trying. */
  List<CandidateFamily> followers(List<CandidateFamily> all, List<Choice.Candidate> tried) {
    List<KernelVariant> behind = farBehind(tried);
    return all.stream()
        .filter(other -> !other.equals(family))
        .map(KernelFamily.class::cast)
        .map(
            other ->
                other.representation().scaling() == family.representation().scaling()
                    ? other.without(behind)
                    : other)
        .filter(other -> !other.variants().isEmpty())
        .map(CandidateFamily.class::cast)
        .toList();
  }

  /** The linear kernel on the whole spectrum is never among them. */
  private List<KernelVariant> farBehind(List<Choice.Candidate> tried) {
    double[] best = least(tried);
    return family.variants().stream()
        .filter(variant -> !variant.equals(KernelVariant.Linear.WHOLE))
        .filter(
            variant -> {
              String name = family.name(variant);
              double[] own =
                  least(
                      tried.stream()
                          .filter(candidate -> KernelFamily.kernelOf(candidate.name()).equals(name))
                          .toList());
              return IntStream.range(0, best.length).allMatch(r -> own[r] > BEHIND * best[r]);
            })
        .toList();
  }

  /** [response]: the lowest RMSE among some candidates. */
  private static double[] least(List<Choice.Candidate> candidates) {
    return Vectors.of(
        candidates.get(0).rmse().length,
        r -> candidates.stream().mapToDouble(candidate -> candidate.rmse()[r]).min().orElseThrow());
  }
}
