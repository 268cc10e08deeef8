package io.ppls.engine;

import java.util.List;
import java.util.function.Function;

/** Finds the runs of neighbours in a list that have the same key. */
final class Runs {
  interface Visitor {
    void visit(int from, int to);
  }

  private Runs() {}

  static <T> void forEach(List<T> items, Function<T, Object> key, Visitor visitor) {
    int from = 0;
    for (int i = 1; i <= items.size(); i++) {
      if (i == items.size() || !key.apply(items.get(i)).equals(key.apply(items.get(from)))) {
        visitor.visit(from, i);
        from = i;
      }
    }
  }
}
