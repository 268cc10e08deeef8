package io.ppls.table;

import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds the column that names a file's rows. */
record LabelColumn(TableFile file) {
  /** A first one without a name, or else the first of text. */
  OptionalInt find(IntPredicate isFree) {
    return IntStream.concat(
            file.knownLabelColumn().stream(),
            IntStream.range(0, file.names().size()).filter(isFree).filter(this::holdsLabels))
        .filter(isFree)
        .findFirst();
  }

  /** Whether only empty columns lie before this one, and it has no name. */
  boolean isUnnamedFirst(int column) {
    return IntStream.rangeClosed(0, column)
        .allMatch(
            before ->
                file.names().get(before).isEmpty()
                    && (before == column
                        || file.sample().stream().allMatch(line -> line.isEmpty(before))));
  }

  private boolean holdsLabels(int column) {
    boolean any = false;
    int lead = 0;
    for (Line line : file.sample()) {
      NumberReader.Kind kind = file.read(line, column);
      any |= kind != NumberReader.Kind.MISSING;
      lead += kind == NumberReader.Kind.TEXT ? 1 : kind == NumberReader.Kind.MISSING ? 0 : -1;
    }
    return any && (lead > 0 || isUnnamedFirst(column));
  }
}
