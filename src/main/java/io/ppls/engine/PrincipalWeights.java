package io.ppls.engine;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** PCR: the principal components in order, whatever the responses. */
final class PrincipalWeights implements Weights {
  private final int count;
  private final IdentityHashMap<Trajectory, List<Candidate>> components = new IdentityHashMap<>();

  PrincipalWeights(int count) {
    this.count = count;
  }

  @Override
  public List<Candidate> propose(Form form, List<Trajectory> paths) {
    List<Candidate> candidates = new ArrayList<>(paths.size());
    for (Trajectory path : paths) {
      List<Candidate> all =
          components.computeIfAbsent(path, unused -> form.principalDirections(path, count));
      if (path.length() < all.size()) {
        candidates.add(all.get(path.length()));
      } else {
        path.state = Trajectory.State.EXHAUSTED;
      }
    }
    return candidates;
  }
}
