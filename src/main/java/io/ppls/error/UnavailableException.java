package io.ppls.error;

/** Something that a job needs is temporarily unavailable, so the job should be tried again. */
public final class UnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public UnavailableException(String message) {
    super(message);
  }
}
