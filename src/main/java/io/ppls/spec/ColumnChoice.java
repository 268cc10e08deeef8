package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;
import static io.ppls.error.Names.quote;
import static io.ppls.spec.SpecCheck.require;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/** Which of a table's columns a spec uses, by position. */
public record ColumnChoice(int[] predictors, int[] responses, OptionalInt validation) {

  static ColumnChoice of(FitSpec spec, List<String> columns) {
    Map<String, Integer> positions = positions(columns);
    require(!spec.getResponses().isEmpty(), "responses is empty. Name the column to predict.");
    int[] responses = find(spec.getResponses(), "responses", columns, positions);
    String column = spec.getValidation() == null ? null : spec.getValidation().getColumn();
    int[] validation =
        find(column == null ? List.of() : List.of(column), "validation.column", columns, positions);

    BitSet taken = new BitSet();
    Arrays.stream(responses).forEach(taken::set);
    Arrays.stream(validation).forEach(taken::set);
    IntStream candidates = IntStream.range(0, columns.size()).filter(j -> !taken.get(j));
    if (spec.getPredictors() != null) {
      int[] named = find(spec.getPredictors(), "predictors", columns, positions);
      for (int j : named) {
        require(
            !taken.get(j),
            "Column %s is a predictor, but also a response or the validation column. Give it one role.",
            quote(columns.get(j)));
      }
      candidates = Arrays.stream(named);
    }
    BitSet excluded = new BitSet();
    Arrays.stream(
            find(requireNonNullElse(spec.getExclude(), List.of()), "exclude", columns, positions))
        .forEach(excluded::set);
    int[] predictors = candidates.filter(j -> !excluded.get(j)).toArray();
    require(
        predictors.length > 0, "No column is left to predict from. Check predictors and exclude.");
    return new ColumnChoice(predictors, responses, Arrays.stream(validation).findFirst());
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
