package io.ppls.error;

import java.util.Locale;
import java.util.Optional;

/**
 * Something that a user should know before trusting a model.
 *
 * @param code is published, so it never changes
 */
public record FitWarning(String code, String message) {
  @SuppressWarnings("AnnotateFormatMethod")
  public static FitWarning of(String code, String format, Object... arguments) {
    return new FitWarning(code, String.format(Locale.ROOT, format, arguments));
  }

  public static Optional<FitWarning> when(
      boolean applies, String code, String format, Object... arguments) {
    return applies ? Optional.of(of(code, format, arguments)) : Optional.empty();
  }
}
