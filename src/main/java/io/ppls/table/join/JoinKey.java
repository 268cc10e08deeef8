package io.ppls.table.join;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.table.cells.Line;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/**
 * How samples find their rows in a reference.
 *
 * @param links the columns that must all match; with none, the rows are paired by their order
 * @param checks labels that do not pair the rows, but must not point to another pairing
 * @param byAffix whether a label matches one that holds it with more before or after
 */
record JoinKey(List<Link> links, List<Link> checks, boolean byAffix) {
  boolean isOrder() {
    return links.isEmpty();
  }

  boolean usesInData(int column) {
    return links.stream().anyMatch(link -> link.inData() == column);
  }

  boolean usesInReference(int column) {
    return links.stream().anyMatch(link -> link.inReference() == column);
  }

  List<Integer> rowsFor(Line sample, Side reference) {
    if (isOrder()) {
      return sample.row() <= reference.rows().size() ? List.of(sample.row() - 1) : List.of();
    }
    List<List<Integer>> found =
        links.stream()
            .map(link -> link.rowsFor(sample))
            .sorted(Comparator.comparingInt(List::size))
            .toList();
    return found.get(0).stream()
        .filter(row -> found.stream().allMatch(rows -> Collections.binarySearch(rows, row) >= 0))
        .toList();
  }

  /** Refuses a pair if the sample's labels point to another row. */
  void check(Line sample, List<Integer> rows, Side data, Side reference) {
    for (Link check : checks) {
      if (check.contradicts(sample, rows)) {
        int column = check.inReference();
        throw new JobException(
            INVALID_DATA,
            "Going by %s, the sample with %s %s gets the reference's row with %s %s, but it looks like the one with %s. Write the labels alike, or name the right key with --join; to pair by order, remove one table's labels.",
            isOrder()
                ? "the order of the rows"
                : "the running number " + data.title(links.get(0).inData()),
            data.title(check.inData()),
            quote(sample.cell(check.inData())),
            reference.title(column),
            quote(reference.rows().get(rows.get(0)).cell(column)),
            quote(reference.rows().get(check.rowsFor(sample).get(0)).cell(column)));
      }
    }
  }

  /** Completes the phrase "matched by". */
  String describe(Side data, Side reference) {
    if (isOrder()) {
      return "the order of the rows, since the tables have no labels in common; --join names a column instead";
    }
    String columns =
        links.stream()
            .map(
                link ->
                    data.title(link.inData()) + " and its " + reference.title(link.inReference()))
            .collect(Collectors.joining(", and by "));
    return columns + (byAffix ? example(data, reference) : "");
  }

  String labelOfSample(Line sample) {
    return label(sample, Link::inData);
  }

  String labelInReference(Line row) {
    return label(row, Link::inReference);
  }

  private String example(Side data, Side reference) {
    return data.rows().stream()
        .flatMap(
            sample ->
                rowsFor(sample, reference).stream()
                    .map(
                        row ->
                            ", whose labels are only alike: %s was taken for %s"
                                .formatted(
                                    labelOfSample(sample),
                                    labelInReference(reference.rows().get(row)))))
        .findFirst()
        .orElse("");
  }

  private String label(Line row, ToIntFunction<Link> column) {
    List<String> cells = links.stream().map(link -> row.cell(column.applyAsInt(link))).toList();
    return cells.contains("") ? "row " + row.row() : quote(String.join(" ", cells));
  }
}
