package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;
import static io.ppls.error.Names.quote;
import static io.ppls.spec.SpecCheck.require;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.Table;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which of a table's columns a spec uses, by position. */
public record ColumnChoice(
    int[] predictors,
    int[] categories,
    int[] responses,
    OptionalInt validation,
    OptionalInt weight) {
  private static final int MOST_RESPONSES = 1000;

  static ColumnChoice of(FitSpec spec, Table table) {
    List<String> columns = table.columns();
    Map<String, Integer> positions = positions(columns);
    BiFunction<@Nullable List<String>, String, int[]> named =
        (names, field) -> find(requireNonNullElse(names, List.of()), field, columns, positions);
    require(!spec.getResponses().isEmpty(), "responses is empty. Name the column to predict.");
    int[] responses = named.apply(spec.getResponses(), "responses");
    require(
        responses.length <= MOST_RESPONSES,
        "There are more than %d responses. Split the job.",
        MOST_RESPONSES);
    int[] validation =
        named.apply(Stream.ofNullable(validationColumn(spec)).toList(), "validation.column");
    int[] weight = named.apply(Stream.ofNullable(spec.getWeightColumn()).toList(), "weightColumn");
    int[] categories = named.apply(spec.getCategories(), "categories");
    int[] predictors = named.apply(spec.getPredictors(), "predictors");
    BitSet excluded = setOf(named.apply(spec.getExclude(), "exclude"));

    // Folds may go by a category, and a category may be listed among the predictors.
    BitSet listed = setOf(predictors);
    listed.andNot(setOf(categories));
    requireApart(
        listed,
        "a predictor",
        setOf(responses, validation),
        "a response or the validation column",
        columns);
    requireApart(
        setOf(weight),
        "the weight column",
        setOf(responses, predictors, categories),
        "a response, a predictor or a category",
        columns);
    requireApart(setOf(categories), "a category", setOf(responses), "a response", columns);
    requireApart(setOf(categories), "a category", excluded, "excluded", columns);

    BitSet texts =
        setOf(named.apply(List.copyOf(new TreeSet<>(table.levels().keySet())), "data.levels"));
    excluded.or(setOf(responses, validation, weight, categories));
    IntStream candidates =
        spec.getPredictors() == null
            ? IntStream.range(0, columns.size())
            : Arrays.stream(predictors);
    int[] chosen = candidates.filter(j -> !excluded.get(j)).toArray();
    require(
        chosen.length + categories.length > 0,
        "No column is left to predict from. Check predictors and exclude.");
    texts.and(setOf(chosen, responses, weight));
    require(
        texts.isEmpty(),
        "Column %s holds text. List it in categories, or exclude it.",
        first(texts, columns));
    return new ColumnChoice(
        chosen,
        categories,
        responses,
        Arrays.stream(validation).findFirst(),
        Arrays.stream(weight).findFirst());
  }

  public static @Nullable String validationColumn(FitSpec spec) {
    return spec.getValidation() == null ? null : spec.getValidation().getColumn();
  }

  /** The columns in any role. */
  int[] used() {
    return setOf(
            predictors,
            categories,
            responses,
            validation.stream().toArray(),
            weight.stream().toArray())
        .stream()
        .toArray();
  }

  private static BitSet setOf(int[]... lists) {
    BitSet set = new BitSet();
    for (int[] positions : lists) {
      Arrays.stream(positions).forEach(set::set);
    }
    return set;
  }

  private static void requireApart(
      BitSet first, String role, BitSet second, String other, List<String> columns) {
    first.and(second);
    require(
        first.isEmpty(),
        "Column %s is %s, but also %s. Give it one role.",
        first(first, columns),
        role,
        other);
  }

  private static String first(BitSet positions, List<String> columns) {
    return positions.isEmpty() ? "" : quote(columns.get(positions.nextSetBit(0)));
  }

  public static Map<String, Integer> positions(List<String> columns) {
    Map<String, Integer> positions = new HashMap<>(2 * columns.size());
    for (int j = 0; j < columns.size(); j++) {
      Integer earlier = positions.put(columns.get(j), j);
      if (earlier != null) {
        throw new JobException(
            INVALID_DATA,
            "Columns %d and %d are both named %s. Rename one.",
            earlier + 1,
            j + 1,
            quote(columns.get(j)));
      }
    }
    return positions;
  }

  public static int[] find(
      List<String> names, String field, List<String> columns, Map<String, Integer> positions) {
    Set<String> seen = new HashSet<>();
    int[] found = new int[names.size()];
    for (String name : names) {
      Integer position = positions.get(name);
      if (position == null) {
        throw unknown(name, field, columns);
      }
      found[seen.size()] = position;
      require(seen.add(name), "%s names %s twice. Remove one.", field, quote(name));
    }
    return found;
  }

  private static JobException unknown(String name, String field, List<String> columns) {
    String hint = Names.suggestion(name, columns);
    if (hint.isEmpty()) {
      hint = " Use one of " + Names.some(columns) + ".";
    }
    return new JobException(
        UNKNOWN_COLUMN,
        "%s names %s, but the data has no such column.%s",
        field,
        quote(name),
        hint);
  }
}
