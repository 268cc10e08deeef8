package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_SPEC;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the rows that a user names by label, or else by number or by a range such as 5:9. */
public record RowSelector(List<String> names) {
  private static final Pattern NUMBERS = Pattern.compile("(\\d{1,9})(?:[:-](\\d{1,9}))?");

  /** Returns the rows' indices. Throws a JobException for a name that matches no row. */
  public BitSet find(int rows, IntUnaryOperator number, IntFunction<String> label) {
    Map<String, List<Integer>> byLabel =
        IntStream.range(0, rows)
            .boxed()
            .collect(Collectors.groupingBy(row -> Levels.name(label.apply(row))));
    BitSet found = new BitSet();
    for (String name : names) {
      List<Integer> labelled =
          name.isBlank() ? List.of() : byLabel.getOrDefault(Levels.name(name), List.of());
      int[] matches =
          labelled.isEmpty()
              ? IntStream.range(0, rows).filter(numbered(name, number)).toArray()
              : labelled.stream().mapToInt(Integer::intValue).toArray();
      if (matches.length == 0) {
        throw new JobException(
            INVALID_SPEC,
            "dropRows names %s, but no row has that label or number.%s Rows are numbered from 1, below the header.",
            quote(name),
            Names.suggestion(
                name,
                byLabel.keySet().stream().filter(known -> !known.isEmpty()).sorted().toList()));
      }
      Arrays.stream(matches).forEach(found::set);
    }
    return found;
  }

  private static IntPredicate numbered(String name, IntUnaryOperator number) {
    Matcher range = NUMBERS.matcher(name.strip());
    if (!range.matches()) {
      return row -> false;
    }
    int first = Integer.parseInt(range.group(1));
    int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
    return row -> number.applyAsInt(row) >= first && number.applyAsInt(row) <= last;
  }
}
