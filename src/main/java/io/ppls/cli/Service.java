package io.ppls.cli;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Keeps a long-running command alive until a signal or a failure, then closes it in order. */
final class Service implements AutoCloseable {
  private final Deque<Runnable> stops = new ArrayDeque<>();
  private final CompletableFuture<Void> signalled = new CompletableFuture<>();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final Thread hook;

  /** After a signal the process exits with the given status, instead of the JVM's 143. */
  Service(int statusOnSignal) {
    this.hook =
        new Thread(
            () -> {
              signalled.complete(null);
              closed.join();
              Runtime.getRuntime().halt(statusOnSignal);
            },
            "ppls-stop");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** The actions run in reverse order. */
  void onStop(Runnable stop) {
    stops.push(stop);
  }

  /** Returns at a signal, or when the work ends; throws what the work failed with. */
  void await(CompletableFuture<?> work) {
    try {
      CompletableFuture.anyOf(signalled, work).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  @Override
  public void close() {
    try {
      stops.forEach(Runnable::run);
    } finally {
      closed.complete(null);
      removeHook(hook);
    }
  }

  static void removeHook(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyStopping) {
      // The JVM is shutting down, so the hook is running already.
    }
  }
}
