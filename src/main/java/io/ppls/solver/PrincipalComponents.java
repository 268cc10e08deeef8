package io.ppls.solver;

import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** PCR: the principal components in order, whatever the responses. */
public final class PrincipalComponents implements DirectionRule {
  private final Function<ComponentPath, List<ProposedDirection>> principalDirections;
  private final Map<Integer, List<ProposedDirection>> byTrial = new HashMap<>();

  /**
   * The function finds all the leading directions of a path's trial, and is asked once for each.
   */
  public PrincipalComponents(Function<ComponentPath, List<ProposedDirection>> principalDirections) {
    this.principalDirections = principalDirections;
  }

  @Override
  public List<ProposedDirection> propose(Space space, List<ComponentPath> paths, Compute compute) {
    List<ProposedDirection> proposals = new ArrayList<>(paths.size());
    for (ComponentPath path : paths) {
      List<ProposedDirection> all =
          byTrial.computeIfAbsent(path.trial(), unused -> principalDirections.apply(path));
      if (path.length() < all.size()) {
        proposals.add(all.get(path.length()));
      } else {
        path.close(ComponentPath.State.EXHAUSTED);
      }
    }
    return proposals;
  }
}
