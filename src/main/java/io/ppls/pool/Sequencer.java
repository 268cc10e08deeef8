package io.ppls.pool;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Takes numbered results in any order and passes them on in order. */
final class Sequencer<T> {
  private final Consumer<T> sink;
  private final Map<Integer, T> early = new HashMap<>();
  private int due;

  Sequencer(Consumer<T> sink) {
    this.sink = sink;
  }

  /** The sink runs under this lock, so it must not reach a checkpoint and give up its seat. */
  synchronized void offer(int index, T result) {
    early.put(index, result);
    for (T ready = early.remove(due); ready != null; ready = early.remove(due)) {
      due++;
      sink.accept(ready);
    }
  }
}
