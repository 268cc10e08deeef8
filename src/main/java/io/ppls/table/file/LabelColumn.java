package io.ppls.table.file;

import io.ppls.data.Identifiers;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the column that names a file's rows. */
record LabelColumn(TableFile file) {
  /** Takes the layout's own labels, or else the first column that looks like labels. */
  OptionalInt find(IntPredicate isFree) {
    return IntStream.concat(
            file.rows().labelColumn().stream(),
            IntStream.range(0, file.names().size()).filter(isFree).filter(this::holdsLabels))
        .filter(isFree)
        .findFirst();
  }

  /** Prefers a column that tells the rows apart to one with a few values, such as a variety. */
  OptionalInt findDistinguishing(IntPredicate isFree, IntPredicate isUnused) {
    IntPredicate distinguishes =
        column ->
            4 * sample().stream().map(line -> line.cell(column)).distinct().count()
                > sample().size();
    OptionalInt first = find(isFree);
    if (first.isEmpty()
        || file.rows().labelColumn().isPresent()
        || distinguishes.test(first.getAsInt())) {
      return first;
    }
    return Stream.of(find(isFree.and(distinguishes)), findAmongNumbers(isFree.and(isUnused)), first)
        .flatMapToInt(OptionalInt::stream)
        .findFirst();
  }

  /** A column of numbers can label the rows too, if it is not needed as a predictor. */
  OptionalInt findAmongNumbers(IntPredicate isFree) {
    return IntStream.range(0, file.names().size())
        .filter(isFree)
        .filter(
            column ->
                Identifiers.isColumn(file.names().get(column), column == 0, sampledValues(column))
                    || (column == 0 && firstColumnNumbersSamples()))
        .findFirst();
  }

  /** Tells whether the column has no name and follows only empty columns. */
  boolean isUnnamedFirst(int column) {
    return file.names().get(column).isEmpty()
        && IntStream.range(0, column)
            .allMatch(before -> sample().stream().allMatch(line -> line.isEmpty(before)));
  }

  /** Whatever its name, a first column may hold the numbers of tubes or vials. */
  private boolean firstColumnNumbersSamples() {
    return Identifiers.areSampleNumbers(sampledValues(0))
        && file.columns().series().stream()
            .noneMatch(series -> Arrays.stream(series.columns()).anyMatch(column -> column == 0));
  }

  private List<Line> sample() {
    return file.rows().sample();
  }

  private boolean holdsLabels(int column) {
    boolean any = false;
    boolean words = false;
    int textsOverNumbers = 0;
    for (Line line : sample()) {
      NumberReader.Kind kind = file.read(line, column);
      any |= kind != NumberReader.Kind.MISSING;
      words |= kind == NumberReader.Kind.TEXT;
      textsOverNumbers +=
          kind == NumberReader.Kind.TEXT ? 1 : kind == NumberReader.Kind.MISSING ? 0 : -1;
    }
    // Under a name like ID, labels may mix numbers and words, as 101, 102 and 102b do.
    return any
        && (textsOverNumbers > 0
            || isUnnamedFirst(column)
            || (words && Identifiers.isName(file.names().get(column))));
  }

  private double[] sampledValues(int column) {
    return sample().stream()
        .mapToDouble(
            line -> file.read(line, column) == NumberReader.Kind.NUMBER ? file.value() : Double.NaN)
        .toArray();
  }
}
