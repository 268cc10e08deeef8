package io.ppls.error;

import java.util.Locale;

/** A wrong flag, setting or file name. The message gives the cause, then the remedy. */
public final class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Takes the message as a format, so users' text belongs in the arguments. */
  @SuppressWarnings("AnnotateFormatMethod")
  public UsageException(String format, Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments));
  }
}
