package io.ppls.table.file;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.NumberReader.Kind;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** Streams a model's predictors out of a file, whatever their order and whatever else is there. */
public final class PredictorRows {
  private final TableFile file;
  private final int[] columns;
  private final int numeric;
  private final OptionalInt labelColumn;

  /**
   * What a model takes from a file.
   *
   * @param numeric how many inputs hold numbers. They come first, and the others are categories
   * @param label the column to label rows by, if the file has it
   */
  public record Wanted(
      List<String> inputs, int numeric, List<String> responses, Optional<String> label) {}

  public PredictorRows(TableFile file, Wanted wanted) {
    List<String> predictors = wanted.inputs;
    this.numeric = wanted.numeric;
    this.file = file;
    requireColumns(file, predictors);
    this.columns =
        predictors.stream().mapToInt(name -> file.columns().find(name).orElseThrow()).toArray();
    BitSet used = new BitSet();
    Arrays.stream(columns).forEach(used::set);
    if (used.cardinality() < columns.length) {
      throw new JobException(
          UNKNOWN_COLUMN,
          "Several of the model's predictors match one column of the file. Name the columns as the model does: %s.",
          Names.some(predictors));
    }
    LabelColumn finder = new LabelColumn(file);
    OptionalInt chosen = wanted.label.map(file.columns()::find).orElse(OptionalInt.empty());
    OptionalInt text = chosen.isPresent() ? chosen : finder.find(column -> !used.get(column));
    wanted.responses.forEach(name -> file.columns().matching(name).forEach(used::set));
    this.labelColumn =
        text.isPresent() ? text : finder.findAmongNumbers(column -> !used.get(column));
  }

  /** Throws a JobException that names those of a model's inputs that the file lacks. */
  public static void requireColumns(TableFile file, List<String> predictors) {
    List<String> missing = predictors.stream().filter(name -> !file.hasColumn(name)).toList();
    if (!missing.isEmpty()) {
      Set<String> known = new HashSet<>(predictors);
      List<String> others =
          file.names().stream().filter(name -> !known.contains(name) && !name.isEmpty()).toList();
      throw new JobException(
          UNKNOWN_COLUMN,
          "The file lacks %d of the model's %d predictors: %s.%s Add what is missing, or correct the header.",
          missing.size(),
          predictors.size(),
          Names.some(missing),
          Names.suggestion(missing.get(0), others));
    }
  }

  public Optional<String> labelName() {
    return labelColumn.stream()
        .mapToObj(file.names()::get)
        .map(name -> name.isEmpty() ? "row" : name)
        .findFirst();
  }

  /** Moves to the next row, and returns false if there is none. */
  boolean next() {
    return file.next();
  }

  int number() {
    return file.rowNumber();
  }

  /** Returns the empty string if the rows have no labels. */
  String label() {
    return labelColumn.isPresent() ? file.text(labelColumn.getAsInt()) : "";
  }

  /** Returns the row's level in each category. A missing one is the empty string. */
  List<String> levels() {
    String[] names = new String[columns.length - numeric];
    Arrays.setAll(names, category -> file.level(columns[numeric + category]));
    return List.of(names);
  }

  /** Returns the row's numeric predictors. A missing one is NaN. */
  double[] values() {
    double[] values = new double[numeric];
    for (int j = 0; j < values.length; j++) {
      Kind kind = file.read(columns[j]);
      if (kind != Kind.NUMBER && kind != Kind.MISSING) {
        String remedy = "Correct it, or leave it empty if it is missing.";
        throw new JobException(INVALID_DATA, "%s", file.fault(columns[j], kind, remedy));
      }
      values[j] = file.value();
    }
    return values;
  }
}
