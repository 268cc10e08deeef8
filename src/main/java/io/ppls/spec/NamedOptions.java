package io.ppls.spec;

import static io.ppls.error.Names.quote;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import java.util.Collections;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks a job's maps of options, through which later versions can add options to a format. */
public final class NamedOptions {
  private NamedOptions() {}

  /** An unknown option is refused, since ignoring it would fit something that was not asked for. */
  public static void refuseAll(@Nullable Map<String, ?> given, String field, ErrorCode code) {
    if (given != null && !given.isEmpty()) {
      throw new JobException(
          code,
          "%s has %s, which this version of ppls does not know. Upgrade the worker, or remove it.",
          field,
          quote(Collections.min(given.keySet())));
    }
  }
}
