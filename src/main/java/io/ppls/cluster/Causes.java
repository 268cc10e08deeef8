package io.ppls.cluster;

import static java.util.Objects.requireNonNullElse;

import io.ppls.error.Names;

/** Describes Kafka's nested exceptions for users. */
public final class Causes {
  private Causes() {}

  /** The outermost message and the innermost, on one line. */
  public static String describe(Throwable fault) {
    Throwable root = fault;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String outer = message(fault);
    return Names.plain(outer.contains(message(root)) ? outer : outer + ": " + message(root));
  }

  private static String message(Throwable fault) {
    return requireNonNullElse(fault.getMessage(), fault.getClass().getSimpleName());
  }
}
