package io.ppls.error;

import java.util.Locale;

/** A permanent fault of a job. The message is for the user: the cause, then the remedy. */
public final class JobException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ErrorCode code;

  /** Takes the message as a format, so users' text belongs in the arguments. */
  @SuppressWarnings("AnnotateFormatMethod")
  public JobException(ErrorCode code, String format, Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments));
    this.code = code;
  }

  public ErrorCode code() {
    return code;
  }

  public static JobException overflow() {
    return new JobException(
        ErrorCode.NUMERICAL_RANGE,
        "The arithmetic overflowed. Set scale, lower the kernel's degree, or correct extreme values.");
  }

  /** This happens when an estimate was too low, or the heap holds more than this job. */
  public static JobException outOfMemory() {
    return new JobException(
        ErrorCode.MEMORY_LIMIT,
        "Java ran out of memory. Make the job smaller, or give Java more heap (JAVA_OPTS=-Xmx...).");
  }
}
