package io.ppls.cli;

final class Exit {
  static final int DONE = 0;

  /** The job or the service failed. */
  static final int FAILED = 1;

  /** Wrong usage or bad input. */
  static final int USAGE = 2;

  /** The command ran, and the model failed a test that the user set. */
  static final int TEST_FAILED = 3;

  private Exit() {}
}
