package io.ppls.cli;

/** Draws on standard error if a person is watching, and only for work long enough to need it. */
final class ProgressBar implements AutoCloseable {
  private static final int WIDTH = 30;
  private static final long REDRAW_NANOS = 200_000_000;

  private final Terminal terminal;
  private long drawnAtNanos = System.nanoTime();
  private boolean visible;

  ProgressBar(Terminal terminal) {
    this.terminal = terminal;
  }

  void show(double share) {
    if (terminal.interactive() && System.nanoTime() - drawnAtNanos > REDRAW_NANOS) {
      int filled = (int) (share * WIDTH);
      String bar = "#".repeat(filled) + "-".repeat(WIDTH - filled);
      draw("Fitting [" + bar + "] " + (int) (100 * share) + "%");
      drawnAtNanos = System.nanoTime();
      visible = true;
    }
  }

  @Override
  public void close() {
    if (visible) {
      draw(" ".repeat(WIDTH + 16) + "\r");
    }
  }

  private void draw(String line) {
    terminal.err().print("\r" + line);
    terminal.err().flush();
  }
}
