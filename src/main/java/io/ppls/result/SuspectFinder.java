package io.ppls.result;

import static io.ppls.error.Numbers.brief;

import io.ppls.data.Weights;
import io.ppls.diagnostics.Contradictions;
import io.ppls.diagnostics.FailedScans;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Names the suspects among some training rows, and says what would explain each. */
public final class SuspectFinder {
  /** A value would fit if it lies within this many deviations of the prediction. */
  private static final double FITS = 3;

  /** Among more suspects than this, some would seem swapped by chance. */
  private static final int MOST_FOR_SWAPS = 200;

  /** Above this novelty, a suspect's spectrum is worth a mention although it has not failed. */
  private static final double UNUSUAL = 5;

  private final TrainingRows rows;
  private final List<String> responses;
  private final Contradictions found;
  private final double[] novelty;

  /**
   * The rows must have held-out predictions. The groups may be none, and so may the novelty of the
   * rows' spectra.
   */
  public SuspectFinder(
      TrainingRows rows, List<String> responses, Weights weights, int[] groups, double[] novelty) {
    this.novelty = novelty.length == 0 ? new double[rows.count()] : novelty;
    this.rows = rows;
    this.responses = responses;
    this.found = new Contradictions(rows.observed(), rows.heldOut(), weights, groups);
  }

  /** Takes the positions of the rows that were set aside, in ascending order. */
  public List<Suspect> suspects(int[] setAside) {
    int[] unusual = Arrays.stream(found.beyond(FITS)).filter(row -> !hasFailed(row)).toArray();
    int[] partners = unusual.length > MOST_FOR_SWAPS ? new int[0] : unusual;
    return Stream.of(setAside, FailedScans.amongNovelties(novelty), found.suspects())
        .flatMapToInt(Arrays::stream)
        .distinct()
        .limit(Math.max(setAside.length, rows.count() / Contradictions.ROWS_PER_SUSPECT))
        .boxed()
        .sorted(
            Comparator.comparingDouble(
                row ->
                    -Math.max(found.size(row) / found.limit(), novelty[row] / FailedScans.NOVELTY)))
        .map(
            row ->
                new Suspect(
                    rows.numbers()[row],
                    rows.label(row),
                    Arrays.binarySearch(setAside, row) >= 0,
                    Vectors.of(responses.size(), r -> rows.observed()[r][row]),
                    Vectors.of(responses.size(), r -> rows.heldOut()[r][row]),
                    reasons(row, partners)))
        .toList();
  }

  private boolean hasFailed(int row) {
    return novelty[row] > FailedScans.NOVELTY;
  }

  private List<String> reasons(int row, int[] partners) {
    // A row whose responses fit can have been set aside only for its spectrum.
    boolean blamesSpectrum =
        novelty[row] > UNUSUAL || (novelty[row] > 0 && found.size(row) <= FITS);
    Stream<String> ofSpectrum =
        blamesSpectrum
            ? Stream.of(
                "the spectrum is unlike the others (novelty " + brief(novelty[row], 2) + ")")
            : Stream.empty();
    Stream<String> ofResponses =
        IntStream.range(0, responses.size())
            .filter(r -> found.sizes(r).of(row) >= Math.min(found.limit(), found.size(row)))
            .mapToObj(r -> reason(row, r, partners));
    return Stream.concat(ofSpectrum, ofResponses).toList();
  }

  /** The prediction from a failed scan means nothing, so it explains no wrong value. */
  private String reason(int row, int response, int[] partners) {
    Optional<String> why =
        hasFailed(row)
            ? Optional.empty()
            : slippedPoint(row, response).or(() -> swap(row, response, partners));
    return "%s is %s %s is predicted as %s%s"
        .formatted(
            Names.quote(responses.get(response)),
            brief(rows.observed()[response][row]),
            found.size(row) > FITS ? "but" : "and",
            brief(rows.heldOut()[response][row]),
            why.map(text -> " (" + text + ")").orElse(""));
  }

  private Optional<String> slippedPoint(int row, int response) {
    // Near zero, any value would fit once it is made small enough.
    boolean isTelling =
        Math.abs(rows.heldOut()[response][row]) > 2 * FITS * found.sizes(response).deviation(row);
    return DoubleStream.of(0.1, 10, 0.01, 100, 0.001, 1000)
        .map(factor -> factor * rows.observed()[response][row])
        .filter(value -> isTelling && fits(value, row, response))
        .mapToObj(value -> "a slipped decimal point would explain it: " + brief(value) + " fits")
        .findFirst();
  }

  private Optional<String> swap(int row, int response, int[] partners) {
    double[] observed = rows.observed()[response];
    ToDoubleFunction<Integer> misfit =
        other ->
            Math.max(
                misfit(observed[other], row, response), misfit(observed[row], other, response));
    return Arrays.stream(partners)
        .boxed()
        .filter(
            other ->
                found.sizes(response).of(other) > FITS
                    && other != row
                    && misfit.applyAsDouble(other) <= FITS)
        .min(Comparator.comparingDouble(misfit))
        .map(
            other ->
                "it may be swapped with " + Suspect.name(rows.numbers()[other], rows.label(other)));
  }

  private boolean fits(double value, int row, int response) {
    return misfit(value, row, response) <= FITS;
  }

  private double misfit(double value, int row, int response) {
    return Math.abs(value - rows.heldOut()[response][row]) / found.sizes(response).deviation(row);
  }
}
