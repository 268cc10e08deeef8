package io.ppls.prediction;

import static io.ppls.error.Names.quote;

import io.ppls.error.Names;
import java.util.ArrayList;
import java.util.List;

/** Counts rows, and remembers the first few for a message. */
public final class RowTally {
  private final List<String> first = new ArrayList<>();
  private final int listed;
  private long count;

  public RowTally() {
    this(Names.LISTED);
  }

  /** Remembers this many rows. */
  public RowTally(int listed) {
    this.listed = listed;
  }

  /** The label may be empty. */
  public void add(long number, String label) {
    if (count++ < listed) {
      first.add(label.isEmpty() ? Long.toString(number) : number + " (" + quote(label) + ")");
    }
  }

  public boolean isEmpty() {
    return count == 0;
  }

  /** As in "rows 2, 5 and 3 more". */
  @Override
  public String toString() {
    return (count == 1 ? "row " : "rows ") + Names.andMore(first, count, ", ");
  }
}
