package io.ppls.spec;

import static io.ppls.spec.SpecCheck.require;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.table.Table;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Which of a table's columns a spec uses, by position. */
public record ColumnChoice(
    int[] predictors,
    int[] categories,
    int[] responses,
    OptionalInt validation,
    OptionalInt weight,
    OptionalInt label,
    OptionalInt test) {
  private static final int MOST_RESPONSES = 1000;

  static ColumnChoice of(FitSpec spec, Table table) {
    require(!spec.getResponses().isEmpty(), "responses is empty. Name the column to predict.");
    return withAnyResponses(spec, table);
  }

  /** Rows that are only given to a model may have no responses. */
  static ColumnChoice withAnyResponses(FitSpec spec, Table table) {
    ColumnFinder finder = new ColumnFinder(table.columns());
    int[] responses = finder.named(spec.getResponses(), "responses");
    require(
        responses.length <= MOST_RESPONSES,
        "There are more than %d responses. Split the job.",
        MOST_RESPONSES);
    int[] validation = finder.one(validationColumn(spec), "validation.column");
    int[] weight = finder.one(spec.getWeightColumn(), "weightColumn");
    int[] label = finder.one(spec.getLabelColumn(), "labelColumn");
    int[] test = finder.one(testColumn(spec), "testRows");
    int[] categories =
        finder.named(requireNonNullElse(spec.getCategories(), List.of()), "categories");
    BitSet taken = setOf(responses, validation, weight, label, test, categories);
    int[] predictors =
        finder.selected(requireNonNullElse(spec.getPredictors(), List.of()), "predictors", taken);
    BitSet excluded =
        setOf(finder.selected(requireNonNullElse(spec.getExclude(), List.of()), "exclude", taken));

    // Folds may go by a category, and a category may be listed among the predictors.
    BitSet listed = setOf(predictors);
    listed.andNot(setOf(categories));
    finder.requireApart(
        listed, "a predictor", setOf(responses, validation), "a response or the validation column");
    finder.requireApart(listed, "a predictor", setOf(label, test), "the label or test column");
    finder.requireApart(
        setOf(weight),
        "the weight column",
        setOf(responses, predictors, categories),
        "a response, a predictor or a category");
    finder.requireApart(setOf(categories), "a category", setOf(responses), "a response");
    finder.requireApart(setOf(categories), "a category", excluded, "excluded");
    finder.requireApart(
        setOf(label, test),
        "the label or test column",
        setOf(responses, weight),
        "a response or the weight column");

    excluded.or(taken);
    IntStream candidates =
        spec.getPredictors() == null
            ? IntStream.range(0, table.columns().size())
            : Arrays.stream(predictors);
    int[] chosen = candidates.filter(j -> !excluded.get(j)).toArray();
    require(
        chosen.length + categories.length > 0,
        "No column is left to predict from. Check predictors and exclude.");
    BitSet texts =
        setOf(finder.named(List.copyOf(new TreeSet<>(table.levels().keySet())), "data.levels"));
    finder.requireApart(
        texts,
        "text",
        setOf(chosen, ClassChoice.classifies(spec) ? new int[0] : responses, weight),
        "used as numbers");
    return new ColumnChoice(
        chosen, categories, responses, first(validation), first(weight), first(label), first(test));
  }

  public static @Nullable String validationColumn(FitSpec spec) {
    return spec.getValidation() == null ? null : spec.getValidation().getColumn();
  }

  public static @Nullable String testColumn(FitSpec spec) {
    return spec.getTestRows() == null ? null : spec.getTestRows().getColumn();
  }

  /**
   * Keeps the predictors that the axes chose. An identifier that was set aside can label the rows.
   */
  ColumnChoice along(AxisChoice axes, Table table) {
    IntStream identifiers =
        Arrays.stream(axes.setAside()).map(j -> predictors[j]).filter(table::isIdentifier);
    return new ColumnChoice(
        Arrays.stream(axes.order()).map(j -> predictors[j]).toArray(),
        categories,
        responses,
        validation,
        weight,
        label.isPresent() ? label : identifiers.findFirst(),
        test);
  }

  /** Returns one label per row, or none. The table's own labels take precedence. */
  List<String> labels(Table table) {
    if (!table.rowLabels().isEmpty() || label.isEmpty()) {
      return table.rowLabels();
    }
    return Arrays.stream(table.rows())
        .map(row -> table.level(label.getAsInt(), row[label.getAsInt()]))
        .toList();
  }

  /** The columns that a row needs a value in. */
  int[] used() {
    BitSet used = setOf(predictors, categories, responses);
    validation.ifPresent(used::set);
    weight.ifPresent(used::set);
    return used.stream().toArray();
  }

  private static OptionalInt first(int[] positions) {
    return Arrays.stream(positions).findFirst();
  }

  private static BitSet setOf(int[]... lists) {
    BitSet set = new BitSet();
    for (int[] positions : lists) {
      Arrays.stream(positions).forEach(set::set);
    }
    return set;
  }
}
