package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.INVALID_SPEC;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;
import static io.ppls.error.Names.quote;

import io.ppls.data.Interpolation;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.ColumnSelector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the columns that a spec's field names in a table, or says what is wrong with the field. */
public final class ColumnFinder {
  private final List<String> columns;
  private final ColumnNames index;

  /** Throws a JobException if two columns have one name. */
  public ColumnFinder(List<String> columns) {
    this.columns = columns;
    this.index = new ColumnNames(columns);
    for (String name : columns) {
      List<Integer> same = index.matching(name);
      if (same.size() > 1) {
        throw new JobException(
            INVALID_DATA,
            "Columns %d and %d are both named %s. Rename one.",
            same.get(0) + 1,
            same.get(1) + 1,
            quote(name));
      }
    }
  }

  public int[] named(List<String> names, String field) {
    BitSet seen = new BitSet();
    return names.stream().mapToInt(name -> position(name, field, seen)).toArray();
  }

  /** Returns one position, or none if the name is null. */
  int[] one(@Nullable String name, String field) {
    return named(Stream.ofNullable(name).toList(), field);
  }

  /** Takes names, ranges and patterns. Ranges and patterns may overlap, and skip taken columns. */
  int[] selected(List<String> selectors, String field, BitSet taken) {
    ColumnSelector selector = new ColumnSelector(index);
    BitSet seen = new BitSet();
    Set<Integer> found = new LinkedHashSet<>();
    for (String each : selectors) {
      if (!selector.isRangeOrPattern(each)) {
        found.add(position(each, field, seen));
        continue;
      }
      int[] some = selector.select(each);
      if (some.length == 0) {
        throw new JobException(
            UNKNOWN_COLUMN,
            "%s names %s, which matches no column. %s",
            field,
            quote(each),
            extent());
      }
      Arrays.stream(some).filter(column -> !taken.get(column)).forEach(found::add);
    }
    return found.stream().mapToInt(Integer::intValue).toArray();
  }

  void requireApart(BitSet first, String role, BitSet second, String other) {
    OptionalInt both = first.stream().filter(second::get).findFirst();
    if (both.isPresent()) {
      throw new JobException(
          INVALID_SPEC,
          "Column %s is %s, but also %s. Give it one role.",
          quote(columns.get(both.getAsInt())),
          role,
          other);
    }
  }

  /** Says what there is to choose from. */
  private String extent() {
    List<String> axes =
        index.axes().stream().map(axis -> Interpolation.describe(axis.positions())).toList();
    return axes.isEmpty()
        ? "The columns run from %s to %s."
            .formatted(quote(columns.get(0)), quote(columns.get(columns.size() - 1)))
        : "The axis runs from " + Names.firstOf(axes, Names.LISTED, ", and another from ") + ".";
  }

  private int position(String name, String field, BitSet seen) {
    int position =
        name.isBlank() && columns.contains(name)
            ? columns.indexOf(name)
            : index.find(name).orElseThrow(() -> unknown(name, field));
    SpecCheck.require(!seen.get(position), "%s names %s twice. Remove one.", field, quote(name));
    seen.set(position);
    return position;
  }

  private JobException unknown(String name, String field) {
    String hint = Names.suggestion(name, columns);
    return new JobException(
        UNKNOWN_COLUMN,
        "%s names %s, but the data has no such column.%s",
        field,
        quote(name),
        hint.isEmpty() ? " Use one of " + Names.some(columns) + "." : hint);
  }
}
