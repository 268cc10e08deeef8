package io.ppls.spec;

import static io.ppls.error.Names.quote;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import java.util.Collections;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The maps in a job through which a version of ppls can add options without a new format. */
public final class NamedOptions {
  private NamedOptions() {}

  /** To ignore an unknown option would be to fit something other than what was asked for. */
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
