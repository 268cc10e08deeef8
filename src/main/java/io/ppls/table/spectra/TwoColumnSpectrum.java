package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.NumberReader.Kind;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads one spectrum from lines of a position and a value, between any titles and remarks. */
final class TwoColumnSpectrum {
  private static final int FEWEST_POINTS = 3;

  private TwoColumnSpectrum() {}

  /** Finds nothing if the lines are not a spectrum. A spectrum with a faulty line is refused. */
  static Optional<Spectrum> read(List<Line> all, @Nullable Character delimiter, Dialect dialect) {
    int[] pairs = IntStream.range(0, all.size()).filter(i -> isPair(all.get(i))).toArray();
    if (pairs.length < FEWEST_POINTS) {
      return Optional.empty();
    }
    int start = pairs[0];
    int end = pairs[pairs.length - 1] + 1;
    // A table of samples and their reference values has the same shape.
    if (2 * pairs.length < end - start
        || (start > 0 && Cells.isLabelTitle(all.get(start - 1).cell(0)))) {
      return Optional.empty();
    }
    while (end < all.size() && Cells.isNumber(all.get(end).cell(0))) {
      end++;
    }
    List<Line> lines = all.subList(start, end).stream().filter(line -> !line.isComment()).toList();
    NumberReader numbers = NumberReader.forSample(lines, delimiter, dialect.decimal());
    double[] axis = new double[lines.size()];
    double[] values = new double[lines.size()];
    for (int i = 0; i < axis.length; i++) {
      Line line = lines.get(i);
      Kind position = numbers.read(line, 0);
      axis[i] = numbers.value();
      Kind value = numbers.read(line, 1);
      values[i] = numbers.value();
      if (position == Kind.AMBIGUOUS || value == Kind.AMBIGUOUS) {
        throw new JobException(
            INVALID_DATA,
            "Line %d holds what could be a fraction or a thousand. Use --decimal point or --decimal comma.",
            line.number());
      }
      if (!Double.isFinite(axis[i])
          || (value != Kind.NUMBER && value != Kind.MISSING)
          || line.width() > 2) {
        throw new JobException(
            INVALID_DATA,
            "Line %d holds %s, not a position and a value. Correct it, or take the file away.",
            line.number(),
            Names.some(line.cells()));
      }
    }
    return Axes.isMonotonic(axis)
        ? Optional.of(new Spectrum("", "", axis, values, "", Map.of()))
        : Optional.empty();
  }

  private static boolean isPair(Line line) {
    return line.width() == 2 && Cells.isNumber(line.cell(0)) && Cells.isNumber(line.cell(1));
  }
}
