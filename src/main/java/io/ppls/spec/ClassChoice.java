package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.Names.quote;
import static io.ppls.spec.SpecCheck.require;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Scheme;
import io.ppls.data.Category;
import io.ppls.data.Classes;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.Responses;
import io.ppls.data.Weights;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Checks a spec that classifies, and the classes that its column names. */
public final class ClassChoice {
  private static final int MOST_CLASSES = 200;

  private ClassChoice() {}

  public static boolean classifies(FitSpec spec) {
    return SettingsChoice.isSet(spec.getClassify());
  }

  static void requireSuitable(FitSpec spec, boolean transfers) {
    require(
        spec.getResponses().size() <= 1,
        "classify takes one column that names each row's class, but responses has %d. Name only that one.",
        spec.getResponses().size());
    require(
        !SettingsChoice.isSet(spec.getRobust()),
        "robust judges measured values, and classes have none. Remove it; the report lists the rows whose class is in doubt.");
    require(
        !transfers,
        "A transfer is for models of numbers. To classify on the other instrument, add rows that it has scanned.");
    require(
        spec.getValidation() == null || spec.getValidation().getScheme() != Scheme.NONE,
        "classify learns its probabilities from held-out rows, and the scheme NONE has none. Choose another scheme.");
  }

  /** Numbered classes are put in the order of their numbers. */
  static Responses indicators(Category column, Weights weights) {
    requireClasses(column);
    List<String> labels =
        column.levels().stream().allMatch(label -> label.matches("-?\\d+(\\.\\d+)?"))
            ? column.levels().stream().sorted(Comparator.comparing(BigDecimal::new)).toList()
            : column.levels();
    int[] positions = column.levels().stream().mapToInt(labels::indexOf).toArray();
    int[] ofRow = Arrays.stream(column.codes()).map(code -> positions[code]).toArray();
    double[] shares = new Category(column.name(), labels, ofRow).shares(weights.values());
    return Responses.indicating(new Classes(column.name(), labels, shares), ofRow);
  }

  /**
   * Throws if some training set would lack a class, and warns of classes that some folds lack.
   *
   * @param least the folds that a class must be spread over: 2, and one more for outer folds
   */
  static Optional<FitWarning> checkSizes(Dataset data, Folds folds, int least) {
    Classes classes = data.responses().classes().orElseThrow();
    int[] ofRow = data.responses().classOfEachRow();
    int[] foldOfRow = folds.foldOfEachRow();
    int[] units = data.groups().length > 0 ? data.groups() : data.allRows();
    List<String> small = new ArrayList<>();
    for (int k = 0; k < classes.count(); k++) {
      int own = k;
      int[] rows = IntStream.range(0, ofRow.length).filter(row -> ofRow[row] == own).toArray();
      long size = Arrays.stream(rows).map(row -> units[row]).distinct().count();
      String label = quote(classes.labels().get(k));
      if (size < least) {
        throw new JobException(
            TOO_FEW_ROWS,
            "The class %s has only %s, too few for the folds: it needs at least %d. Add some, merge it with another class, or list its rows in dropRows (%s).",
            label,
            Numbers.count(size, data.groups().length > 0 ? "group" : "row"),
            least,
            Names.firstOf(
                Arrays.stream(rows)
                    .mapToObj(row -> Integer.toString(data.rowNumbers()[row]))
                    .toList(),
                Names.LISTED,
                ", "));
      }
      require(
          Arrays.stream(rows).map(row -> foldOfRow[row]).distinct().count() > 1,
          "All rows of the class %s lie in one fold, which leaves none to learn it from. Use the scheme RANDOM or GROUPED.",
          label);
      if (size < Math.min(folds.perRepeat(), FoldChoice.DEFAULT_FOLDS)) {
        small.add(label + " (" + size + ")");
      }
    }
    return FitWarning.when(
        !small.isEmpty(),
        "SMALL_CLASSES",
        "These classes have fewer %s than there are folds, so their figures are rough and their probabilities tend to be low: %s. Add samples of them.",
        data.groups().length > 0 ? "groups" : "rows",
        Names.firstOf(small, Names.LISTED, ", "));
  }

  private static void requireClasses(Category column) {
    List<String> labels = column.levels();
    String name = quote(column.name());
    int rows = column.codes().length;
    if (labels.size() == 1) {
      throw new JobException(
          INVALID_DATA,
          "Column %s has only the class %s, so there is nothing to tell apart. Add rows of another class.",
          name,
          quote(labels.get(0)));
    }
    if (labels.size() > Math.max(2, Math.min(MOST_CLASSES, rows / 2))) {
      throw new JobException(
          INVALID_DATA,
          "Column %s has %d different values in %d rows, which looks like names or measurements. For measurements remove classify; otherwise name a column of at most %d classes, with several rows each.",
          name,
          labels.size(),
          rows,
          MOST_CLASSES);
    }
    Map<String, String> spellings = new HashMap<>();
    for (String label : labels) {
      String other = spellings.put(Classes.key(label), label);
      if (other != null) {
        throw new JobException(
            INVALID_DATA,
            "Column %s has the classes %s and %s, which differ only in case or spacing. Spell them alike, or give them names that differ more.",
            name,
            quote(other),
            quote(label));
      }
    }
  }
}
