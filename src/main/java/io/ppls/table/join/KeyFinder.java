package io.ppls.table.join;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses the columns that pair the samples with the rows of a reference. */
record KeyFinder(Side data, Side reference, Set<Integer> responses, ReadLimits limits) {
  /** Labels of two tables are related if at least this share of them are alike. */
  static final double RELATED = 0.75;

  private static final int MOST_LABEL_COLUMNS = 3;

  /** Commas part the names of several columns, unless a table has a column with the whole name. */
  JoinKey named(String names) {
    boolean isOne = data.find(names).isPresent() || reference.find(names).isPresent();
    List<Link> links = new ArrayList<>();
    boolean byAffix = false;
    for (String name : isOne ? List.of(names) : List.of(names.split(",", -1))) {
      List<Link> pairs = pairsNamed(name.strip(), links);
      Optional<Link> equal = mostMatching(pairs);
      Optional<Link> alike = equal.isPresent() ? Optional.empty() : alike(pairs).findFirst();
      byAffix |= alike.isPresent();
      links.add(equal.or(() -> alike).orElse(pairs.get(0)));
    }
    return new JoinKey(links, List.of(), byAffix);
  }

  /**
   * Prefers a column that both tables have, then equal labels, then labels that are alike or
   * repeated, and then the order of the rows.
   *
   * @param orderMayServe false if the tables differ in length, or repeated labels are averaged
   */
  JoinKey find(boolean orderMayServe) {
    List<Link> shared = sharedColumns().stream().filter(this::identifies).toList();
    List<Link> labels = labelColumns();
    List<Link> distinct = labels.stream().filter(this::identifies).toList();
    Optional<Link> equal = agreeing(shared).or(() -> agreeing(distinct));
    if (equal.isPresent()) {
      Link key = equal.get();
      return new JoinKey(
          List.of(key), repeatsOrder(key) ? checks(apartFrom(key, labels)) : List.of(), false);
    }
    List<Link> all = Stream.concat(sharedColumns().stream(), labels.stream()).toList();
    Optional<Link> repeated = mostMatching(all.stream().filter(this::mayRepeat).toList());
    // A running number fits any numbered labels, so only the user can say that it is meant.
    Optional<Link> alike =
        alike(
                Stream.concat(shared.stream(), distinct.stream())
                    .filter(link -> !hasRunningNumber(link))
                    .toList())
            .findFirst();
    Optional<Link> weak = alike.or(() -> repeated);
    if (weak.isPresent() && !(orderMayServe && shared.isEmpty() && confirmsOrder(weak.get()))) {
      return new JoinKey(List.of(weak.get()), List.of(), alike.isPresent());
    }
    return shared.isEmpty()
        ? new JoinKey(List.of(), checks(labels), false)
        : new JoinKey(List.of(shared.get(0)), List.of(), false);
  }

  /** If only one table has the named column, each of the other table's labels may be meant. */
  private List<Link> pairsNamed(String name, List<Link> taken) {
    JoinKey before = new JoinKey(taken, List.of(), false);
    OptionalInt inData = data.find(name);
    OptionalInt inReference = reference.find(name);
    List<Link> pairs =
        inData.isEmpty() && inReference.isEmpty()
            ? List.of()
            : pairs(
                inData.isPresent()
                    ? inData.stream()
                    : data.labelColumns().filter(column -> !before.usesInData(column)),
                inReference.isPresent()
                    ? inReference.stream()
                    : reference.labelColumns().filter(column -> !before.usesInReference(column)));
    if (pairs.isEmpty()) {
      Side lacking = inReference.isEmpty() ? reference : data;
      throw new JobException(
          UNKNOWN_COLUMN,
          "--join names %s, but the %s has no such column. Use one that both have; its columns are %s.",
          quote(name),
          inReference.isEmpty() ? "reference" : "data",
          Names.some(lacking.table().names()));
    }
    return pairs;
  }

  private List<Link> sharedColumns() {
    ColumnNames dataNames = new ColumnNames(data.table().names());
    List<Link> shared = new ArrayList<>();
    for (int column = 0; column < reference.table().names().size(); column++) {
      List<Integer> same = dataNames.matching(reference.table().names().get(column));
      if (same.size() == 1
          && !responses.contains(column)
          && data.holdsLabels(same.get(0))
          && reference.holdsLabels(column)) {
        shared.addAll(pairs(IntStream.of(same.get(0)), IntStream.of(column)));
      }
    }
    return shared;
  }

  private List<Link> labelColumns() {
    // Whole numbers after the first column are more likely measurements, which could match by
    // chance.
    return pairs(
        data.labelColumns(),
        IntStream.concat(IntStream.of(0), reference.labelColumns())
            .distinct()
            .sorted()
            .filter(column -> !responses.contains(column) && reference.holdsLabels(column)));
  }

  private List<Link> pairs(IntStream inData, IntStream inReference) {
    int[] dataColumns = inData.limit(MOST_LABEL_COLUMNS).toArray();
    List<Link> pairs = new ArrayList<>();
    for (int column : dataColumns.length == 0 ? new int[0] : inReference.toArray()) {
      LabelIndex labels = new LabelIndex(reference.rows(), column, limits);
      Arrays.stream(dataColumns).forEach(each -> pairs.add(new Link(each, column, labels::find)));
    }
    return pairs;
  }

  /** Refuses to choose between keys that pair the rows differently. */
  private Optional<Link> agreeing(List<Link> keys) {
    Optional<Link> best = mostMatching(keys);
    for (Link other : keys) {
      if (best.isPresent()
          && data.rows().stream()
              .anyMatch(row -> other.contradicts(row, best.get().rowsFor(row)))) {
        throw new JobException(
            INVALID_DATA,
            "The reference's columns %s and %s pair its rows with different samples. Name the right one with --join.",
            reference.title(best.get().inReference()),
            reference.title(other.inReference()));
      }
    }
    return best;
  }

  private Optional<Link> mostMatching(List<Link> keys) {
    return keys.stream()
        .filter(key -> key.matches(data) > 0)
        .reduce((a, b) -> b.matches(data) > a.matches(data) ? b : a);
  }

  /** Gives those of the pairs of columns in which one's labels hold the other's. */
  private Stream<Link> alike(List<Link> pairs) {
    return related(pairs, similar -> similar::find);
  }

  /**
   * Labels that are equal are checked in any case, and those that are alike if most of them are.
   */
  private List<Link> checks(List<Link> pairs) {
    return Stream.concat(
            pairs.stream().filter(link -> identifies(link) || mayRepeat(link)),
            related(
                pairs.stream().filter(this::identifies).toList(), similar -> similar::candidates))
        .toList();
  }

  private Stream<Link> related(
      List<Link> pairs, Function<SimilarLabels, Function<String, List<Integer>>> lookup) {
    return pairs.stream()
        .filter(
            link -> !data.holdsDates(link.inData()) && !reference.holdsDates(link.inReference()))
        .map(
            link ->
                new Link(
                    link.inData(),
                    link.inReference(),
                    lookup.apply(new SimilarLabels(reference.rows(), link.inReference(), limits))))
        .filter(link -> link.coverage(data, reference) >= RELATED);
  }

  private static List<Link> apartFrom(Link key, List<Link> pairs) {
    return pairs.stream()
        .filter(link -> link.inData() != key.inData() && link.inReference() != key.inReference())
        .toList();
  }

  private boolean identifies(Link link) {
    return reference.identifies(link.inReference());
  }

  /** Samples that were each assayed several times leave few labels distinct. */
  private boolean mayRepeat(Link link) {
    int column = link.inReference();
    return (column == 0 || Cells.isLabelTitle(reference.table().names().get(column)))
        && link.coverage(data, reference) >= RELATED;
  }

  private boolean repeatsOrder(Link link) {
    return data.isRunningNumber(link.inData()) && reference.isRunningNumber(link.inReference());
  }

  private boolean hasRunningNumber(Link link) {
    return data.isRunningNumber(link.inData()) || reference.isRunningNumber(link.inReference());
  }

  private boolean confirmsOrder(Link link) {
    return data.rows().stream().noneMatch(row -> link.contradicts(row, List.of(row.row() - 1)));
  }
}
