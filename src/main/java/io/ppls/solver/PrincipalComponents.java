package io.ppls.solver;

import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** PCR: the principal components in order, whatever the responses. */
public final class PrincipalComponents implements DirectionRule {
  private final int count;
  private final Map<Integer, List<Proposal>> byTrial = new HashMap<>();

  public PrincipalComponents(int count) {
    this.count = count;
  }

  @Override
  public List<Proposal> propose(Space space, List<ComponentPath> paths, Compute compute) {
    List<Proposal> proposals = new ArrayList<>(paths.size());
    for (ComponentPath path : paths) {
      List<Proposal> all =
          byTrial.computeIfAbsent(path.trial(), unused -> space.principalDirections(path, count));
      if (path.length() < all.size()) {
        proposals.add(all.get(path.length()));
      } else {
        path.close(ComponentPath.State.EXHAUSTED);
      }
    }
    return proposals;
  }
}
