package io.ppls.table.join;

import static io.ppls.error.Names.quote;

import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** A column that both tables have beside the key. It tells whether paired rows belong together. */
final class SharedColumn {
  /** Samples that differ in one of these are different samples. */
  private static final Pattern OF_THE_SAMPLE =
      words("year|season|harvest|batch|lot|site|field|plot|trial|campaign|experiment|plate");

  /** These describe a measurement, so they may differ between the scan and the assay. */
  private static final Pattern OF_THE_MEASUREMENT =
      words(
          "operator|analyst|technician|user|lab|instrument|device|method|comment|note|remark|status|unit|file|filename|path|rep|replicate|temp|temperature|humidity");

  private final Side data;
  private final Side reference;
  private final int inData;
  private final int inReference;
  private int agreeing;
  private int differing;
  private String example = "";

  private SharedColumn(Side data, int inData, Side reference, int inReference) {
    this.data = data;
    this.inData = inData;
    this.reference = reference;
    this.inReference = inReference;
  }

  /** Leaves out the responses, which the reference replaces, and running numbers. */
  static List<SharedColumn> find(Side data, Side reference, JoinKey key, Set<Integer> responses) {
    ColumnNames dataNames = new ColumnNames(data.table().names());
    List<SharedColumn> shared = new ArrayList<>();
    for (int column = 0; column < reference.table().names().size(); column++) {
      List<Integer> same = dataNames.matching(reference.table().names().get(column));
      if (same.size() == 1
          && !key.usesInReference(column)
          && !responses.contains(column)
          && !(data.isRunningNumber(same.get(0)) && reference.isRunningNumber(column))) {
        shared.add(new SharedColumn(data, same.get(0), reference, column));
      }
    }
    return shared;
  }

  String name() {
    return reference.table().names().get(inReference);
  }

  void compare(Line sample, List<Line> rows) {
    String own = sample.cell(inData);
    List<String> others =
        Cells.column(rows, inReference).stream()
            .filter(cell -> !NumberReader.meansMissing(cell))
            .toList();
    if (NumberReader.meansMissing(own) || others.isEmpty()) {
      return;
    }
    Optional<String> other = others.stream().filter(cell -> !areSame(own, cell)).findFirst();
    if (other.isEmpty()) {
      agreeing++;
    } else if (differing++ == 0) {
      example =
          "row %s has %s, and the reference %s"
              .formatted(sample.row(), quote(own), quote(other.get()));
    }
  }

  boolean differs() {
    return differing > 0;
  }

  boolean differsBetween(Line row, Line other) {
    return !areSame(row.cell(inReference), other.cell(inReference));
  }

  /** Tells whether the rows that differ seem to be different samples. */
  boolean contradictsPairing() {
    if (!differs() || OF_THE_MEASUREMENT.matcher(name()).find()) {
      return false;
    }
    // A column that never agrees means something else in each table, as dates and readings may.
    boolean labels = data.holdsLabels(inData) && !data.holdsDates(inData);
    return OF_THE_SAMPLE.matcher(name()).find() || agreeing > (labels ? 0 : differing);
  }

  String describe() {
    return "The tables differ in %s for %s of %s paired samples: %s"
        .formatted(quote(name()), differing, agreeing + differing, example);
  }

  /** Numbers are the same if one is the other with fewer decimals. */
  private static boolean areSame(String one, String other) {
    if (one.equals(other)) {
      return true;
    }
    double distance = Math.abs(Cells.number(one) - Cells.number(other));
    int decimals = Math.min(decimals(one), decimals(other));
    return Double.isNaN(distance)
        ? LabelIndex.key(one).equals(LabelIndex.key(other))
        : distance <= (decimals == 0 ? 0 : 0.51 * Math.pow(10, -decimals));
  }

  private static int decimals(String number) {
    int mark = Math.max(number.lastIndexOf('.'), number.lastIndexOf(','));
    return mark < 0 ? 0 : number.length() - mark - 1;
  }

  private static Pattern words(String alternatives) {
    return Pattern.compile("(?i)(?<!\\p{L})(" + alternatives + ")s?(?!\\p{L})");
  }
}
