package io.ppls.pool;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Takes numbered results in any order and passes them on in order. */
final class Sequencer<T> {
  private final Consumer<T> sink;
  private final Map<Integer, T> early = new HashMap<>();
  private final AtomicInteger due = new AtomicInteger();

  Sequencer(Consumer<T> sink) {
    this.sink = sink;
  }

  /** The number of the first result that has not been passed on. */
  int due() {
    return due.get();
  }

  /** The sink runs under this lock, so it must not reach a checkpoint and give up its permit. */
  synchronized void offer(int index, T result) {
    early.put(index, result);
    for (T ready = early.remove(due()); ready != null; ready = early.remove(due())) {
      sink.accept(ready);
      due.incrementAndGet();
    }
  }
}
