package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.diagnostics.Contradictions;
import io.ppls.diagnostics.FailedScans;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.preprocessing.LearnedStep;
import io.ppls.preprocessing.Step;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Leaves out rows step by step, for as long as each step helps to predict the other rows. */
final class Rounds {
  private static final int MOST_STEPS = 5;

  /**
   * A row with a gravity of 1 may be merely hard, so the other rows' squared error must fall to
   * this share without it. The share grows with the gravity.
   */
  private static final double SHARE_PER_GRAVITY = 0.55;

  /** However wrong a row is, the others' squared error must fall to this share. */
  private static final double LARGEST_SHARE = 0.95;

  /** A trial is followed up if the others' squared error falls to this share. */
  private static final double SHARE_OF_TRIAL = 0.9;

  /**
   * Suspects with this share of the largest error go first, since they may have misled the rest.
   */
  private static final double GROSS = 0.6;

  /**
   * A row that is left out returns only within this share of the limit, so that the steps settle.
   */
  private static final double RETURN = 0.75;

  /**
   * Failed scans stay out unless the others' squared error rises to this multiple, which is more
   * than chance.
   */
  private static final double HARM = 1.5;

  /** A failed scan stands out however many rows are held out with it, so few folds will do. */
  private static final int FOLDS_FOR_SCANS = 4;

  /** Suspects with this share of the squared error are worth a step of their own. */
  private static final double DOMINANT = 0.25;

  private final Dataset data;
  private final Folds folds;
  private final boolean hasSpectra;
  private final Compute compute;

  /** Leaving these suspects out was tried, and did not help. */
  private final Set<Integer> harmless = new HashSet<>();

  /** These rows stay out for their spectra, whatever their responses. */
  private final Set<Integer> failed = new HashSet<>();

  /** The scans that are failed ones after some preprocessing steps. */
  private final Map<List<Step>, int[]> failedAfter = new HashMap<>();

  Rounds(Dataset data, Folds folds, boolean hasSpectra, Compute compute) {
    this.hasSpectra = hasSpectra;
    this.data = data;
    this.folds = folds;
    this.compute = compute;
  }

  /** Looks for plain suspects and for masked ones. */
  Refit search(Learner learner, Refit ordinary) {
    return repeat(
        withoutFailedScans(learner, ordinary),
        current ->
            withoutPlain(learner, current, /* triesMore= */ true)
                .or(() -> withoutMasked(learner, current)));
  }

  /**
   * Corrects the rows that another learner chose, where this one's errors differ. After a search,
   * only the worst suspects are tried, as the search has tried the others.
   */
  Refit confirm(Learner learner, Refit first, boolean wasSearched) {
    return repeat(
        withCleared(learner, withoutFailedScans(learner, first)),
        current -> withoutPlain(learner, current, !wasSearched));
  }

  private static Refit repeat(Refit start, Function<Refit, Optional<Refit>> step) {
    Refit current = start;
    for (int count = 0; count < MOST_STEPS; count++) {
      Optional<Refit> next = step.apply(current);
      if (next.isEmpty()) {
        break;
      }
      current = next.get();
    }
    return current;
  }

  /**
   * A failed scan bends the model even if its response happens to be predicted well. Each learner
   * looks anew, as its preprocessing may repair a scan.
   */
  private Refit withoutFailedScans(Learner learner, Refit current) {
    if (!hasSpectra) {
      return current;
    }
    LearnedPreprocessing preprocessing = current.fit().model().sharedPreprocessing();
    int[] rows =
        current.keptAmong(
            failedAfter.computeIfAbsent(
                preprocessing.steps().stream().map(LearnedStep::step).toList(),
                steps ->
                    FailedScans.inAllRows(
                        data, folds.merged(FOLDS_FOR_SCANS), preprocessing, compute)));
    Optional<Refit> next =
        alsoWithout(rows, learner, current).filter(trial -> trial.errsLessThan(HARM, current));
    if (next.isPresent()) {
      Arrays.stream(rows).forEach(failed::add);
    }
    return next.orElse(current);
  }

  private Optional<Refit> withoutPlain(Learner learner, Refit current, boolean triesMore) {
    Contradictions found = current.found();
    int[] suspects = current.keptAmong(found.suspects());
    // Rows cannot add more to the others' squared error than they have themselves.
    if (Arrays.stream(suspects).allMatch(harmless::contains)
        || current.shareOfSquares(suspects) < 1 - LARGEST_SHARE) {
      return Optional.empty();
    }
    // Wrong values at one level make errors look usual there, so the largest get a turn of their
    // own.
    int[] largest = gross(current.keptAmong(data.allRows()), found::overallSize);
    Optional<Refit> better =
        Stream.of(
                gross(suspects, found::size),
                suspects,
                current.shareOfSquares(largest) > DOMINANT ? largest : suspects)
            .map(rows -> Arrays.stream(rows).boxed().toList())
            .distinct()
            .limit(triesMore ? Long.MAX_VALUE : 1)
            .map(
                rows ->
                    ifBetter(learner, current, rows.stream().mapToInt(Integer::intValue).toArray()))
            .filter(Optional::isPresent)
            .findFirst()
            .orElse(Optional.empty());
    if (better.isEmpty()) {
      Arrays.stream(suspects).forEach(harmless::add);
    }
    return better;
  }

  private static int[] gross(int[] suspects, IntToDoubleFunction error) {
    double largest = Arrays.stream(suspects).mapToDouble(error).max().orElseThrow();
    return Arrays.stream(suspects)
        .filter(row -> error.applyAsDouble(row) > GROSS * largest)
        .toArray();
  }

  /**
   * Wrong values raise the errors of all rows, and so can hide. Therefore the rows that fit worst
   * are left out on trial, as in least trimmed squares.
   */
  private Optional<Refit> withoutMasked(Learner learner, Refit current) {
    int[] worst = current.keptAmong(current.found().worst());
    return alsoWithout(worst, learner, current)
        .filter(trial -> trial.improvesOn(current, worst, SHARE_OF_TRIAL))
        .flatMap(trial -> ifBetter(learner, current, current.keptAmong(trial.found().suspects())));
  }

  private Optional<Refit> ifBetter(Learner learner, Refit current, int[] rows) {
    return alsoWithout(rows, learner, current)
        // If the others gain nothing at all, taking some rows back is not worth another fit.
        .filter(next -> next.gainsOn(current))
        .map(next -> withCleared(learner, next))
        .filter(next -> isBetter(next, current));
  }

  /**
   * A row's gravity counts as the geometric mean of that before and after. One that stands out only
   * afterwards may be a true one of a rare kind, which the model had learned from its like.
   */
  private static boolean isBetter(Refit next, Refit current) {
    int[] added = current.keptAmong(next.setAside().rows());
    double gravity =
        Math.exp(
            Arrays.stream(added)
                .mapToDouble(
                    row -> Math.log(current.found().gravity(row) * next.found().gravity(row)) / 2)
                .average()
                .orElse(0));
    return next.improvesOn(current, added, Math.min(LARGEST_SHARE, SHARE_PER_GRAVITY * gravity));
  }

  /** Takes back the rows that were left out, but that the fit without them does not contradict. */
  private Refit withCleared(Learner learner, Refit current) {
    Contradictions found = current.found();
    int[] rows = current.setAside().rows();
    int[] still =
        Arrays.stream(rows)
            .filter(row -> failed.contains(row) || found.size(row) > RETURN * found.limit())
            .toArray();
    return still.length == rows.length ? current : without(still, learner).orElse(current);
  }

  private Optional<Refit> alsoWithout(int[] rows, Learner learner, Refit current) {
    int[] all =
        IntStream.concat(Arrays.stream(current.setAside().rows()), Arrays.stream(rows))
            .sorted()
            .toArray();
    return rows.length == 0 || all.length > data.rowCount() / Contradictions.ROWS_PER_SUSPECT
        ? Optional.empty()
        : without(all, learner);
  }

  private Optional<Refit> without(int[] rows, Learner learner) {
    return Refit.without(rows, learner, data, folds, compute, share -> {});
  }
}
