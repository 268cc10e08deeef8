package io.ppls.solver;

import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath.State;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Penalized PLS: the algorithm of that name in section 4 of Krämer, Boulesteix and Tutz. Section
 * 4.1 shows that it is conjugate gradients on X'X b = X'y, preconditioned by M = inverse(I + P),
 * and in that form X is never deflated. With r = X'y at the start, each component takes four steps:
 *
 * <pre>
 * 1. w = M r                                    the weight vector
 * 2. v = w - sum over earlier u of (u'X'X w) u  the effective weight vector, w with a tilde
 * 3. v = v / sqrt(v'X'X v)                      so that the component t = X v has length 1
 * 4. q = r'v;  b = b + q v;  r = r - q X'X v    the regression vector, beta with a hat
 * </pre>
 *
 * <p>Here v is the <i>direction</i>, X'X v its <i>image</i>, v'X'X v its <i>energy</i>, q the
 * <i>response loading</i> and r the <i>residual</i>, the paper's deflated X'y. The sum b is left to
 * whoever wants a model, so one pass gives every component count.
 *
 * <p>A {@link Space} multiplies by M and by X'X. Among rows, the same steps are the kernel
 * algorithm of section 4.2. All of its trials advance together, so that those are matrix products.
 * Other methods than PLS differ only in step 1, which is a {@link DirectionRule}.
 */
public final class ConjugateGradients {
  /** If step 2 removed this many times the energy that it left, it needs a second pass. */
  private static final double HEAVY_CANCELLATION = 1e4;

  /** Above this ratio, step 2 left nothing but rounding errors. */
  private static final double TOTAL_CANCELLATION = 1e26;

  /** A residual whose squares shrink to this share in one step is mostly rounding error. */
  private static final double STEEP_DESCENT = 1e-6;

  private ConjugateGradients() {}

  /** Returns one path for each trial of the space, with at most {@code components} components. */
  public static List<ComponentPath> solve(
      Space space, DirectionRule rule, int components, Compute compute) {
    return solve(space, rule, components, paths -> true, compute);
  }

  /** After each step, it asks whether the paths should go on. */
  public static List<ComponentPath> solve(
      Space space,
      DirectionRule rule,
      int components,
      Predicate<List<ComponentPath>> goesOn,
      Compute compute) {
    List<ComponentPath> paths =
        IntStream.range(0, space.trials())
            .mapToObj(trial -> new ComponentPath(trial, space.start(trial)))
            .toList();
    List<ComponentPath> open = new ArrayList<>(paths);
    for (int component = 0; component < components && !open.isEmpty(); component++) {
      compute.checkpoint();
      addComponents(space, rule.propose(space, open, compute));
      open.removeIf(path -> path.state() != State.OPEN);
      if (!goesOn.test(paths)) {
        break;
      }
    }
    return paths;
  }

  private static void addComponents(Space space, List<ProposedDirection> proposals) {
    int count = proposals.size();
    int[] trials = new int[count];
    double[][] directions = new double[count][];
    double[] removed = new double[count];
    for (int i = 0; i < count; i++) {
      ComponentPath path = proposals.get(i).path();
      trials[i] = path.trial();
      directions[i] = proposals.get(i).direction();
      removed[i] = conjugate(path, directions[i], null);
    }
    double[][] images = count == 0 ? directions : space.multiply(trials, directions);
    for (int i = 0; i < count; i++) {
      addComponent(space, proposals.get(i), images[i], removed[i]);
    }
  }

  private static void addComponent(
      Space space, ProposedDirection proposal, double[] image, double removed) {
    ComponentPath path = proposal.path();
    double[] direction = proposal.direction();
    double energy = Vectors.dot(image, direction);
    if (removed > HEAVY_CANCELLATION * energy) {
      conjugate(path, direction, image);
      energy = Vectors.dot(image, direction);
    }
    if (!Double.isFinite(energy)) {
      throw JobException.overflow();
    }
    State verdict = space.checkPrecision(proposal, energy);
    if (verdict != State.OPEN) {
      path.close(verdict);
    } else if (removed >= TOTAL_CANCELLATION * energy) {
      path.close(State.EXHAUSTED);
    } else {
      // Step 3.
      Vectors.scale(1 / Math.sqrt(energy), direction);
      Vectors.scale(1 / Math.sqrt(energy), image);
      path.append(direction, image, energy, descend(path, direction, image));
    }
  }

  /**
   * Step 2. In exact arithmetic only the last direction must be removed, as in the paper, so that
   * one comes first. Rounding makes it necessary to remove the earlier ones too.
   *
   * @param image is updated along with the direction, if it is known yet
   * @return the energy that was removed
   */
  private static double conjugate(
      ComponentPath path, double[] direction, double @Nullable [] image) {
    int length = path.length();
    if (length == 0) {
      return 0;
    }
    int last = length - 1;
    double[] overlaps = new double[length];
    overlaps[last] = -Vectors.dot(path.images[last], direction);
    Vectors.addScaled(overlaps[last], path.directions[last], direction);
    Vectors.dots(path.images, 0, last, direction, overlaps);
    double removed = overlaps[last] * overlaps[last];
    for (int earlier = 0; earlier < last; earlier++) {
      overlaps[earlier] = -overlaps[earlier];
      removed += overlaps[earlier] * overlaps[earlier];
    }
    Vectors.addRows(overlaps, 0, path.directions, 0, last, direction);
    if (image != null) {
      Vectors.addRows(overlaps, 0, path.images, 0, length, image);
    }
    return removed;
  }

  /** Step 4, for each response. Returns the response loadings. */
  private static double[] descend(ComponentPath path, double[] direction, double[] image) {
    double[][] residuals = path.residuals();
    double[] loadings = new double[residuals.length];
    for (int response = 0; response < residuals.length; response++) {
      double[] residual = residuals[response];
      double before = path.residualSquares[response];
      loadings[response] = Vectors.dot(residual, direction);
      Vectors.addScaled(-loadings[response], image, residual);
      double after = Vectors.dot(residual, residual);
      if (after < STEEP_DESCENT * before) {
        Vectors.addScaled(-Vectors.dot(residual, direction), image, residual);
        after = Vectors.dot(residual, residual);
      }
      path.residualSquares[response] = after;
    }
    return loadings;
  }
}
