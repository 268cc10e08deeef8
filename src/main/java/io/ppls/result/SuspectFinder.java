package io.ppls.result;

import static io.ppls.error.Numbers.brief;

import io.ppls.data.Weights;
import io.ppls.diagnostics.Contradictions;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Names the suspects among some training rows, and says what would explain each. */
public final class SuspectFinder {
  /** A value would fit if it lies within this many deviations of the prediction. */
  private static final double FITS = 3;

  /** Among more suspects than this, some would seem swapped by chance. */
  private static final int MOST_FOR_SWAPS = 200;

  private final TrainingRows rows;
  private final List<String> responses;
  private final Contradictions found;

  /** The rows must have held-out predictions. The groups may be none. */
  public SuspectFinder(TrainingRows rows, List<String> responses, Weights weights, int[] groups) {
    this.rows = rows;
    this.responses = responses;
    this.found = new Contradictions(rows.observed(), rows.heldOut(), weights, groups);
  }

  /** Takes the positions of the rows that were set aside, in ascending order. */
  public List<Suspect> suspects(int[] setAside) {
    int[] unusual = found.beyond(FITS);
    int[] partners = unusual.length > MOST_FOR_SWAPS ? new int[0] : unusual;
    return IntStream.concat(Arrays.stream(setAside), Arrays.stream(found.suspects()))
        .distinct()
        .limit(Math.max(setAside.length, rows.count() / Contradictions.ROWS_PER_SUSPECT))
        .boxed()
        .sorted(Comparator.comparingDouble(row -> -found.size(row)))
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

  private List<String> reasons(int row, int[] partners) {
    return IntStream.range(0, responses.size())
        .filter(r -> found.sizes(r).of(row) >= Math.min(found.limit(), found.size(row)))
        .mapToObj(
            r ->
                "%s is %s but is predicted as %s%s"
                    .formatted(
                        Names.quote(responses.get(r)),
                        brief(rows.observed()[r][row]),
                        brief(rows.heldOut()[r][row]),
                        slippedPoint(row, r)
                            .or(() -> swap(row, r, partners))
                            .map(why -> " (" + why + ")")
                            .orElse("")))
        .toList();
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
