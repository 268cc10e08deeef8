package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Candidates that share their work. */
public interface CandidateFamily {
  /**
   * Fits each candidate to each response. The data has no gaps.
   *
   * @param points the rows that a kernel may keep; all of them, unless they are too many
   */
  List<FittedCandidate> validate(Dataset data, Folds folds, RowSample points, Compute compute);

  /** Keeps its candidates with these names, if it has any. */
  Optional<CandidateFamily> narrowedTo(Set<String> names);

  /** The estimated time, in multiply-adds. */
  double work(Dataset data, Folds folds, int points);

  /** An upper estimate of the heap that it takes on one thread. */
  double bytes(Dataset data, Folds folds, int points);

  /** The number of its candidates. */
  int size();
}
