package io.ppls.table.join;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds each sample's rows in a reference, and refuses a pairing that the tables contradict. */
final class Pairing {
  private final Side data;
  private final Side reference;
  private final JoinKey key;
  private final boolean isNamed;
  private final List<SharedColumn> shared;
  private final ReadLimits limits;
  private final BitSet used = new BitSet();
  private final List<String> unmatched = new ArrayList<>();
  private int samples;

  /** A key that the user named is trusted, so a column that differs gets only a note. */
  Pairing(
      Side data,
      Side reference,
      JoinKey key,
      boolean isNamed,
      Set<Integer> responses,
      ReadLimits limits) {
    this.data = data;
    this.reference = reference;
    this.key = key;
    this.isNamed = isNamed;
    this.shared = SharedColumn.find(data, reference, key, responses);
    this.limits = limits;
  }

  /** Must be called once for each sample. Returns no rows for one that the reference lacks. */
  List<Line> pair(Line sample) {
    limits.requireRows(++samples);
    List<Integer> matches = key.rowsFor(sample, reference);
    key.check(sample, matches, data, reference);
    matches.forEach(used::set);
    List<Line> rows = matches.stream().map(reference.rows()::get).toList();
    shared.forEach(column -> column.compare(sample, rows));
    if (rows.isEmpty() && !key.isOrder()) {
      limits.reserve(256);
      unmatched.add(key.labelOfSample(sample));
    }
    return rows;
  }

  /** Explains that two rows of the reference have one key but different values. */
  JobException repeated(Line row, Line other, int column) {
    return new JobException(
        INVALID_DATA,
        "Rows %d and %d of the reference are both labelled %s, but differ in %s. %s",
        row.row(),
        other.row(),
        key.labelInReference(row),
        reference.title(column),
        shared.stream()
            .filter(each -> each.differsBetween(row, other))
            .findFirst()
            .map(
                each ->
                    "If they are different samples, use "
                        + joinFlag(each.name())
                        + ". If they are assays of one, add --average-references.")
            .orElse(
                "Add --average-references to take their mean, keep one, or name another key with --join."));
  }

  /** Checks the pairing as a whole after the last sample, and returns notes on it. */
  List<String> finish() {
    if (key.isOrder() && samples != reference.rows().size()) {
      throw new JobException(
          INVALID_DATA,
          "The data has %d rows and the reference %d, with no labels in common to match them by. Give both a column of labels and name it with --join; if the samples are columns, add --transposed.",
          samples,
          reference.rows().size());
    }
    List<String> unused =
        IntStream.range(0, reference.rows().size())
            .filter(row -> !used.get(row))
            .mapToObj(row -> key.labelInReference(reference.rows().get(row)))
            .toList();
    if (samples > 0 && used.isEmpty()) {
      throw new JobException(
          INVALID_DATA,
          "No sample has a row in the reference: the data has %s, and the reference %s. Correct the labels, or name another column with --join.",
          Names.firstOf(unmatched, 3, ", "),
          unused.isEmpty() ? "no rows" : Names.firstOf(unused, 3, ", "));
    }
    return Stream.of(
            note("Skipped the samples that the reference lacks", unmatched, samples),
            note("The reference has rows that match no sample", unused, reference.rows().size()),
            differences())
        .flatMap(Optional::stream)
        .toList();
  }

  private Optional<String> differences() {
    for (SharedColumn column : shared) {
      if (!isNamed && column.contradictsPairing()) {
        throw new JobException(
            INVALID_DATA,
            "%s. %s",
            column.describe(),
            key.isOrder()
                ? "So their rows are not in one order. Give both a column of labels and name it with --join, or rename the column in one."
                : "If they are different samples, use %s; if the column does not matter, use %s."
                    .formatted(joinFlag(column.name()), joinFlag()));
      }
    }
    List<SharedColumn> differing = shared.stream().filter(SharedColumn::differs).toList();
    List<String> others = differing.stream().skip(1).map(SharedColumn::name).toList();
    return differing.stream()
        .findFirst()
        .map(
            first ->
                first.describe()
                    + (others.isEmpty() ? "" : ". They also differ in " + Names.some(others))
                    + ". The data's values are used; check that the rows belong together.");
  }

  private String joinFlag(String... more) {
    Stream<String> names =
        key.links().stream()
            .map(
                link ->
                    data.table().names().get(link.inData()).isEmpty()
                        ? reference.table().names().get(link.inReference())
                        : data.table().names().get(link.inData()));
    return "--join "
        + Names.forShell(Stream.concat(names, Stream.of(more)).collect(Collectors.joining(",")));
  }

  private static Optional<String> note(String what, List<String> rows, int total) {
    return rows.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "%s (%s of %s): %s."
                .formatted(what, rows.size(), total, Names.firstOf(rows, Names.LISTED, ", ")));
  }
}
