package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Columns whose names differ only in a number, in that number's order. Their values decide whether
 * they are a spectrum.
 *
 * @param columns the columns' indices in the list of names
 * @param positions [column]: the number in its name, such as the wavelength
 */
public record Series(int[] columns, double[] positions) {
  /** An axis has at least this many columns. */
  public static final int SHORTEST = 8;

  /** To find gaps, a step along the axis is compared with this many steps on each side. */
  private static final int NEIGHBOURS = 5;

  private record Member(int column, double position) {}

  /** Finds all series. One whose numbers fall keeps that order, and any other is sorted. */
  public static List<Series> among(List<String> names) {
    Map<String, List<Member>> byPattern = new LinkedHashMap<>();
    for (int column = 0; column < names.size(); column++) {
      for (NumberedName name : NumberedName.readings(names.get(column))) {
        byPattern
            .computeIfAbsent(name.pattern(), unused -> new ArrayList<>())
            .add(new Member(column, name.number()));
      }
    }
    // In a name like m5_1100, the number that makes the longer series counts.
    List<List<Member>> longestFirst =
        byPattern.values().stream()
            .filter(members -> members.size() >= SHORTEST)
            .sorted(Comparator.comparingInt(members -> -members.size()))
            .toList();
    BitSet taken = new BitSet();
    List<Series> found = new ArrayList<>();
    for (List<Member> members : longestFirst) {
      if (members.stream().noneMatch(member -> taken.get(member.column))) {
        members.forEach(member -> taken.set(member.column));
        found.add(ordered(members));
      }
    }
    found.sort(Comparator.comparingInt(Series::firstColumn));
    return found;
  }

  /** Whether one of the row's spectra is constant. Very short spectra are ignored. */
  public static boolean isFlat(List<Series> axes, IntToDoubleFunction row) {
    for (Series axis : axes) {
      if (axis.size() >= SHORTEST && axis.isFlat(row)) {
        return true;
      }
    }
    return false;
  }

  public int size() {
    return columns.length;
  }

  public int firstColumn() {
    return Arrays.stream(columns).min().orElseThrow();
  }

  /** True if the numbers may be mere column numbers, as in x1 to x20, and not wavelengths. */
  public boolean counts() {
    double least = Math.min(positions[0], positions[size() - 1]);
    return least >= 0
        && least < 100
        && Math.abs(positions[size() - 1] - positions[0]) < 2 * size()
        && Arrays.stream(positions).allMatch(position -> position == Math.rint(position));
  }

  public Series part(int from, int to) {
    return new Series(
        Arrays.copyOfRange(columns, from, to), Arrays.copyOfRange(positions, from, to));
  }

  /** Cuts where a step is clearly longer than those around it, unless many steps are. */
  public List<Series> splitAtGaps() {
    double[] steps = Vectors.of(size() - 1, i -> Math.abs(positions[i + 1] - positions[i]));
    // Names that were rounded to whole numbers make steps uneven by 1.
    double slack =
        Arrays.stream(positions).allMatch(position -> position == Math.rint(position)) ? 1 : 0;
    int[] gaps = IntStream.range(0, steps.length).filter(i -> isGap(steps, i, slack)).toArray();
    if (gaps.length > Math.max(1, steps.length / 8)) {
      return List.of(this);
    }
    return IntStream.rangeClosed(0, gaps.length)
        .mapToObj(k -> part(k == 0 ? 0 : gaps[k - 1] + 1, k == gaps.length ? size() : gaps[k] + 1))
        .toList();
  }

  private boolean isFlat(IntToDoubleFunction row) {
    for (int column : columns) {
      if (Rounding.separates(row.applyAsDouble(columns[0]), row.applyAsDouble(column))) {
        return false;
      }
    }
    return true;
  }

  private static boolean isGap(double[] steps, int i, double slack) {
    double length = (steps[i] - slack) / 1.4;
    boolean standsOut =
        (i > 0 && length > steps[i - 1]) || (i + 1 < steps.length && length > steps[i + 1]);
    return standsOut
        && length
            > Math.max(
                medianStep(steps, i - NEIGHBOURS, i), medianStep(steps, i + 1, i + 1 + NEIGHBOURS));
  }

  /** The median of some steps, or 0 if there are too few. */
  private static double medianStep(double[] steps, int from, int to) {
    double[] some = Arrays.copyOfRange(steps, Math.max(0, from), Math.min(steps.length, to));
    return some.length < 2 ? 0 : Vectors.median(some);
  }

  private static Series ordered(List<Member> members) {
    boolean falling =
        IntStream.range(1, members.size())
            .allMatch(i -> members.get(i).position <= members.get(i - 1).position);
    List<Member> sorted =
        falling
            ? members
            : members.stream().sorted(Comparator.comparingDouble(Member::position)).toList();
    return new Series(
        sorted.stream().mapToInt(Member::column).toArray(),
        sorted.stream().mapToDouble(Member::position).toArray());
  }
}
