package io.ppls.table.file;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;

import io.ppls.data.Series;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.Regridding;
import io.ppls.table.cells.NumberReader.Kind;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/** Streams a model's predictors out of a file, whatever their order and whatever else is there. */
public final class PredictorRows {
  private final TableFile file;
  private final int[] columns;
  private final Regridding regridding;
  private final int numeric;
  private final OptionalInt labelColumn;

  /**
   * What a model takes from a file.
   *
   * @param axes the stretches of spectrum among the predictors
   * @param classColumn is text like a label, but never labels the rows unasked
   * @param label the column to label rows by, if the file has it
   */
  public record Wanted(
      List<String> predictors,
      List<Series> axes,
      List<String> categories,
      List<String> responses,
      Optional<String> classColumn,
      Optional<String> label) {
    public Wanted(
        List<String> predictors,
        List<Series> axes,
        List<String> categories,
        List<String> responses,
        Optional<String> label) {
      this(predictors, axes, categories, responses, Optional.empty(), label);
    }
  }

  public PredictorRows(TableFile file, Wanted wanted) {
    this.file = file;
    this.regridding = match(file, wanted.predictors, wanted.axes, wanted.categories);
    this.numeric = regridding.names().size();
    List<String> predictors =
        Stream.concat(regridding.names().stream(), wanted.categories.stream()).toList();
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
    wanted.classColumn.ifPresent(name -> file.columns().matching(name).forEach(used::set));
    OptionalInt text = chosen.isPresent() ? chosen : finder.find(column -> !used.get(column));
    wanted.responses.forEach(name -> file.columns().matching(name).forEach(used::set));
    this.labelColumn =
        text.isPresent() ? text : finder.findAmongNumbers(column -> !used.get(column));
  }

  /**
   * Finds the columns that give a model's predictors, or throws a JobException that names those
   * that the file lacks.
   */
  public static Regridding match(
      TableFile file, List<String> predictors, List<Series> axes, List<String> categories) {
    Regridding regridding = new Regridding(predictors, axes, file.columns());
    List<String> needed = Stream.concat(regridding.names().stream(), categories.stream()).toList();
    List<String> missing = needed.stream().filter(name -> !file.hasColumn(name)).toList();
    if (!missing.isEmpty()) {
      Set<String> known = new HashSet<>(needed);
      List<String> others =
          file.names().stream().filter(name -> !known.contains(name) && !name.isEmpty()).toList();
      throw new JobException(
          UNKNOWN_COLUMN,
          "The file lacks %d of the model's %d predictors: %s.%s Add what is missing, or correct the header.",
          missing.size(),
          predictors.size() + categories.size(),
          Names.some(missing),
          Names.suggestion(missing.get(0), others));
    }
    return regridding;
  }

  /** Says that the spectra are interpolated, if they are. */
  public Optional<String> warning() {
    return regridding.warning();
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
    return regridding.apply(values);
  }
}
