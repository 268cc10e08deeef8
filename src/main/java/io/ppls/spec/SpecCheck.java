package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_SPEC;
import static io.ppls.error.ErrorCode.LIMIT_EXCEEDED;
import static java.util.Objects.requireNonNullElse;

import io.ppls.error.JobException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The wording of a spec's faults. */
public final class SpecCheck {
  private SpecCheck() {}

  @SuppressWarnings("AnnotateFormatMethod")
  static void require(boolean holds, String format, Object... arguments) {
    if (!holds) {
      throw new JobException(INVALID_SPEC, format, arguments);
    }
  }

  /** An option that would have no effect is refused, never ignored. */
  static void requireUnset(@Nullable Object value, String field, String appliesTo) {
    require(value == null, "%s applies only to %s. Remove it, or change that.", field, appliesTo);
  }

  static int atLeast(int least, @Nullable Integer value, int fallback, String field) {
    int chosen = requireNonNullElse(value, fallback);
    require(chosen >= least, "%s is %d. Use %d or more.", field, chosen, least);
    return chosen;
  }

  public static void withinLimit(double amount, double limit, String what, String setting) {
    if (amount > limit) {
      throw new JobException(
          LIMIT_EXCEEDED,
          "The job has %,.0f %s, and the limit is %,.0f. Ask for less, or raise the worker's %s.",
          amount,
          what,
          limit,
          setting);
    }
  }

  static double[] nonNegative(List<Double> values, String field) {
    for (double value : values) {
      require(
          value >= 0 && Double.isFinite(value),
          "%s holds %s. Use finite numbers, 0 or more.",
          field,
          value);
    }
    return Doubles.array(values);
  }
}
