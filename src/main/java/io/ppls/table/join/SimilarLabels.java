package io.ppls.table.join;

import io.ppls.table.cells.Line;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Finds the rows of a reference whose labels resemble a sample's. Labels are compared by their
 * parts, which are runs of letters and numbers, so that LAB-S01 holds S1 but S10 does not.
 */
final class SimilarLabels {
  private static final Pattern PART = Pattern.compile("\\p{L}+|\\d+(\\.\\d+)?");

  /** Longer texts are remarks rather than labels, and would be slow to compare. */
  private static final int MOST_PARTS = 16;

  /** A part that more labels have is too common to point to a row. */
  private static final int MOST_CANDIDATES = 1000;

  private final List<List<String>> labels = new ArrayList<>();
  private final Map<List<String>, List<Integer>> byLabel = new HashMap<>();
  private final Map<String, List<Integer>> byPart = new HashMap<>();

  SimilarLabels(List<Line> rows, int column, ReadLimits limits) {
    for (int row = 0; row < rows.size(); row++) {
      List<String> parts = parts(rows.get(row).cell(column));
      limits.reserve(256 + 192L * parts.size());
      labels.add(parts);
      byLabel.computeIfAbsent(parts, unused -> new ArrayList<>(1)).add(row);
      for (String part : Set.copyOf(parts)) {
        byPart.computeIfAbsent(part, unused -> new ArrayList<>(1)).add(row);
      }
    }
  }

  /** Returns the rows of the one label that holds the given one, or is held by it. */
  List<Integer> find(String label) {
    List<Integer> rows = containing(parts(label));
    return rows.stream().map(labels::get).distinct().count() == 1 ? rows : List.of();
  }

  /** Returns the rows that could be meant. If no label holds the other, a number must be shared. */
  List<Integer> candidates(String label) {
    List<String> parts = parts(label);
    List<Integer> rows = containing(parts);
    if (rows.isEmpty()) {
      rows =
          parts.stream()
              .filter(part -> Character.isDigit(part.charAt(0)) && byPart.containsKey(part))
              .map(this::rowsWith)
              .min(Comparator.comparingInt(List::size))
              .orElse(List.of());
    }
    return rows.size() < labels.size() && rows.size() <= MOST_CANDIDATES ? rows : List.of();
  }

  private List<Integer> containing(List<String> parts) {
    if (parts.isEmpty()) {
      return List.of();
    }
    // The longest of the labels that the sample's holds wins, so S1-2-a finds S1-2 before S1.
    for (int length = parts.size(); length > 0; length--) {
      SortedSet<Integer> rows = new TreeSet<>();
      for (int start = 0; start + length <= parts.size(); start++) {
        rows.addAll(byLabel.getOrDefault(parts.subList(start, start + length), List.of()));
      }
      if (!rows.isEmpty()) {
        return List.copyOf(rows);
      }
    }
    List<Integer> rarest =
        parts.stream().map(this::rowsWith).min(Comparator.comparingInt(List::size)).orElseThrow();
    return rarest.size() > MOST_CANDIDATES
        ? List.of()
        : rarest.stream()
            .filter(row -> Collections.indexOfSubList(labels.get(row), parts) >= 0)
            .toList();
  }

  private List<Integer> rowsWith(String part) {
    return byPart.getOrDefault(part, List.of());
  }

  private static List<String> parts(String label) {
    List<String> parts =
        PART.matcher(LabelIndex.key(label))
            .results()
            .limit(MOST_PARTS + 1)
            .map(MatchResult::group)
            .toList();
    return parts.size() > MOST_PARTS ? List.of() : parts;
  }
}
