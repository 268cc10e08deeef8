package io.ppls.source;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.spec.AxisChoice;
import io.ppls.spec.ColumnChoice;
import io.ppls.spec.Records;
import io.ppls.table.Table;
import io.ppls.table.file.TableFile;
import io.ppls.table.file.WantedColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A spec in the words of one file, and what it wants of that file's columns. */
record FileSpec(FitSpec spec, WantedColumns roles) {
  static FileSpec of(FitSpec given, TableFile file) {
    FitSpec spec = Records.copy(given);
    spec.setResponses(rejoin(given.getResponses(), file));
    spec.setCategories(given.getCategories() == null ? null : rejoin(given.getCategories(), file));
    spec.setPredictors(
        given.getPredictors() == null ? null : spelled(rejoin(given.getPredictors(), file), file));
    spec.setExclude(
        given.getExclude() == null ? null : spelled(rejoin(given.getExclude(), file), file));

    List<String> excluded = requireNonNullElse(spec.getExclude(), List.of());
    Map<Boolean, List<String>> isRangeOrPattern =
        requireNonNullElse(spec.getPredictors(), List.<String>of()).stream()
            .filter(Predicate.not(new HashSet<>(excluded)::contains))
            .collect(Collectors.partitioningBy(file.selector()::isRangeOrPattern));
    List<String> numeric =
        Stream.of(
                spec.getResponses().stream(),
                requireNonNull(isRangeOrPattern.get(false)).stream(),
                Stream.ofNullable(spec.getWeightColumn()))
            .flatMap(names -> names)
            .toList();
    List<String> levelled =
        Stream.concat(
                requireNonNullElse(spec.getCategories(), List.<String>of()).stream(),
                Stream.ofNullable(ColumnChoice.testColumn(spec)))
            .toList();
    WantedColumns.Others others =
        spec.getPredictors() != null
            ? WantedColumns.Others.UNUSED
            : AxisChoice.setsAside(spec)
                ? WantedColumns.Others.SPECTRA
                : WantedColumns.Others.NUMBERS;
    WantedColumns.Columns columns =
        new WantedColumns.Columns(
            numeric, requireNonNull(isRangeOrPattern.get(true)), others, excluded);
    return new FileSpec(
        spec,
        new WantedColumns(
            columns,
            ColumnChoice.validationColumn(spec),
            levelled,
            spec.getLabelColumn(),
            requireNonNullElse(spec.getDropRows(), List.of())));
  }

  /** The spec for the table that was read, which lacks some of the columns that ranges ran over. */
  FitSpec on(Table table, TableFile file) {
    FitSpec narrowed = Records.copy(spec);
    Set<String> usable = new HashSet<>(table.columns());
    Stream.of(
            spec.getResponses(),
            roles.levelled(),
            Stream.of(spec.getWeightColumn(), roles.grouping(), roles.label())
                .filter(Objects::nonNull)
                .toList())
        .flatMap(List::stream)
        .forEach(usable::remove);
    narrowed.setPredictors(
        spec.getPredictors() == null ? null : expanded(spec.getPredictors(), usable, file));
    narrowed.setExclude(
        spec.getExclude() == null ? null : expanded(spec.getExclude(), usable, file));
    return narrowed;
  }

  /** One that matches nothing stays, for the spec's check to refuse. */
  private static List<String> expanded(List<String> selectors, Set<String> usable, TableFile file) {
    Set<String> listed = new HashSet<>(selectors);
    List<String> names = new ArrayList<>();
    for (String selector : selectors) {
      int[] columns =
          file.selector().isRangeOrPattern(selector)
              ? file.selector().select(selector)
              : new int[0];
      if (columns.length == 0) {
        names.add(selector);
      }
      Arrays.stream(columns)
          .mapToObj(file.selector().index().names()::get)
          .filter(usable::contains)
          .filter(listed::add)
          .forEach(names::add);
    }
    return names;
  }

  /** A wavelength that is named by its number alone must keep the prefix of its neighbours. */
  private static List<String> spelled(List<String> names, TableFile file) {
    return names.stream().map(file.selector().index()::spelling).toList();
  }

  /** Flags split their lists at commas, and so cut a name like "Fat, %" in two. */
  private static List<String> rejoin(List<String> parts, TableFile file) {
    List<String> names = new ArrayList<>();
    int next = 0;
    while (next < parts.size()) {
      String name = parts.get(next++);
      if (next < parts.size()
          && !file.hasColumn(name)
          && file.hasColumn(name + "," + parts.get(next))) {
        name += "," + parts.get(next++);
      }
      names.add(name);
    }
    return names;
  }
}
