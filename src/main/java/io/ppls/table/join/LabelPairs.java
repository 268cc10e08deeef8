package io.ppls.table.join;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The samples that two tables of scans share. Each may have several scans in either table.
 *
 * @param notes what was assumed or left out
 */
public record LabelPairs(List<Pair> pairs, List<String> notes) {
  /** One sample, and its rows in each table. */
  public record Pair(String name, List<Integer> first, List<Integer> second) {}

  /**
   * Pairs by label as a reference is paired, and else by order. A table without labels has empty
   * ones.
   */
  public static LabelPairs of(List<String> first, List<String> second) {
    List<Line> lines = first.stream().map(LabelPairs::line).toList();
    LabelPairs equal = by(new LabelIndex(lines, 0, ReadLimits.NONE)::find, first, second);
    long fewest = Math.min(first.stream().distinct().count(), second.stream().distinct().count());
    if (!equal.pairs.isEmpty()) {
      return equal;
    }
    SimilarLabels similar = new SimilarLabels(lines, 0, ReadLimits.NONE);
    LabelPairs alike = by(similar::find, first, second);
    if (alike.pairs.size() >= KeyFinder.RELATED * fewest && !alike.pairs.isEmpty()) {
      Pair pair = alike.pairs.get(0);
      String note =
          "Their labels are only alike: %s was taken for %s."
              .formatted(quote(second.get(pair.second.get(0))), pair.name);
      return new LabelPairs(
          alike.pairs, Stream.concat(Stream.of(note), alike.notes.stream()).toList());
    }
    return inOrder(first, second, second.stream().map(similar::candidates).toList());
  }

  private static LabelPairs by(
      Function<String, List<Integer>> lookup, List<String> first, List<String> second) {
    Map<List<Integer>, List<Integer>> scans = new LinkedHashMap<>();
    List<String> unmatched = new ArrayList<>();
    for (int row = 0; row < second.size(); row++) {
      List<Integer> rows = lookup.apply(second.get(row));
      if (rows.isEmpty()) {
        unmatched.add(name(second, row));
      } else {
        scans.computeIfAbsent(rows, unused -> new ArrayList<>()).add(row);
      }
    }
    Set<Integer> used = scans.keySet().stream().flatMap(List::stream).collect(Collectors.toSet());
    IntStream.range(0, first.size())
        .filter(row -> !used.contains(row))
        .forEach(row -> unmatched.add(name(first, row)));
    return new LabelPairs(
        scans.entrySet().stream()
            .map(
                each -> new Pair(name(first, each.getKey().get(0)), each.getKey(), each.getValue()))
            .toList(),
        unmatched.isEmpty()
            ? List.of()
            : List.of(
                "These were scanned on only one instrument, and are left out: "
                    + Names.firstOf(unmatched, Names.LISTED, ", ")
                    + "."));
  }

  private static LabelPairs inOrder(
      List<String> first, List<String> second, List<List<Integer>> candidates) {
    if (first.size() != second.size()) {
      throw new JobException(
          INVALID_DATA,
          "The standards have %d scans on the first instrument and %d on the second, with no labels in common. Label them alike, or give them in one order.",
          first.size(),
          second.size());
    }
    boolean areRelated =
        candidates.stream().filter(rows -> !rows.isEmpty()).distinct().count()
            >= KeyFinder.RELATED * first.size();
    for (int row = 0; areRelated && row < second.size(); row++) {
      if (!candidates.get(row).isEmpty() && !candidates.get(row).contains(row)) {
        throw new JobException(
            INVALID_DATA,
            "By their order, the standard %s would be paired with %s, but it looks like %s. Label them alike.",
            name(second, row),
            name(first, row),
            name(first, candidates.get(row).get(0)));
      }
    }
    return new LabelPairs(
        IntStream.range(0, first.size())
            .mapToObj(row -> new Pair(name(first, row), List.of(row), List.of(row)))
            .toList(),
        List.of("They were paired by their order, since they have no labels in common."));
  }

  private static String name(List<String> labels, int row) {
    return labels.get(row).isEmpty() ? "row " + (row + 1) : quote(labels.get(row));
  }

  private static Line line(String label) {
    Line line = new Line();
    line.add(label, ReadLimits.NONE);
    return line;
  }
}
