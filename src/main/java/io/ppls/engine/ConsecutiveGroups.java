package io.ppls.engine;

import java.util.List;

/** Visits each group of equal neighbours in a list, as a range of indices. */
final class ConsecutiveGroups {
  interface Visitor {
    void visit(int from, int to);
  }

  private ConsecutiveGroups() {}

  static void forEach(List<?> items, Visitor visitor) {
    int from = 0;
    for (int i = 1; i <= items.size(); i++) {
      if (i == items.size() || !items.get(i).equals(items.get(from))) {
        visitor.visit(from, i);
        from = i;
      }
    }
  }
}
