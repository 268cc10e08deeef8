package io.ppls.source;

import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.spec.AxisChoice;
import io.ppls.spec.ClassChoice;
import io.ppls.spec.ColumnChoice;
import io.ppls.spec.Records;
import io.ppls.table.Table;
import io.ppls.table.file.TableFile;
import io.ppls.table.file.WantedColumns;
import io.ppls.table.file.WantedColumns.Others;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A spec with its column names spelled as in one file, and the columns that it needs from it. */
record FileSpec(FitSpec spec, WantedColumns wanted) {
  static FileSpec of(FitSpec given, TableFile file) {
    FitSpec spec = Records.copy(given);
    spec.setResponses(rejoinAtCommas(given.getResponses(), file));
    spec.setCategories(
        given.getCategories() == null ? null : rejoinAtCommas(given.getCategories(), file));
    spec.setPredictors(inFileSpelling(given.getPredictors(), file));
    spec.setExclude(inFileSpelling(given.getExclude(), file));
    List<String> excluded = requireNonNullElse(spec.getExclude(), List.of());
    boolean classifies = ClassChoice.classifies(spec);
    List<String> numeric = new ArrayList<>(classifies ? List.of() : spec.getResponses());
    List<String> ranges = new ArrayList<>();
    requireNonNullElse(spec.getPredictors(), List.<String>of()).stream()
        .filter(Predicate.not(new HashSet<>(excluded)::contains))
        .forEach(name -> (file.selector().isRangeOrPattern(name) ? ranges : numeric).add(name));
    Stream.ofNullable(spec.getWeightColumn()).forEach(numeric::add);
    List<String> categorical = new ArrayList<>(requireNonNullElse(spec.getCategories(), List.of()));
    categorical.addAll(classifies ? spec.getResponses() : List.of());
    Stream.ofNullable(ColumnChoice.testColumn(spec)).forEach(categorical::add);
    Others others =
        spec.getPredictors() != null
            ? Others.UNUSED
            : AxisChoice.setsAside(spec) ? Others.SPECTRA : Others.NUMBERS;
    return new FileSpec(
        spec,
        new WantedColumns(
            numeric,
            ranges,
            others,
            excluded,
            ColumnChoice.validationColumn(spec),
            categorical,
            spec.getLabelColumn(),
            requireNonNullElse(spec.getDropRows(), List.of())));
  }

  /** Expands ranges and patterns to names, since some of their columns may have been set aside. */
  FitSpec narrowedTo(Table table, TableFile file) {
    FitSpec narrowed = Records.copy(spec);
    Set<String> usable = new HashSet<>(table.columns());
    spec.getResponses().forEach(usable::remove);
    wanted.categorical().forEach(usable::remove);
    Stream.of(spec.getWeightColumn(), wanted.grouping(), wanted.label()).forEach(usable::remove);
    narrowed.setPredictors(
        spec.getPredictors() == null ? null : expanded(spec.getPredictors(), usable, file));
    narrowed.setExclude(
        spec.getExclude() == null ? null : expanded(spec.getExclude(), usable, file));
    return narrowed;
  }

  /** A selector that matches nothing is kept, so that checking the spec reports it. */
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
          .mapToObj(file.columns().names()::get)
          .filter(usable::contains)
          .filter(listed::add)
          .forEach(names::add);
    }
    return names;
  }

  /** A wavelength that is named by its number alone must keep the prefix of its neighbours. */
  private static @Nullable List<String> inFileSpelling(
      @Nullable List<String> names, TableFile file) {
    return names == null
        ? null
        : rejoinAtCommas(names, file).stream().map(file.columns()::spelling).toList();
  }

  /** Flags split their lists at commas, and so cut a name like "Fat, %" in two. */
  private static List<String> rejoinAtCommas(List<String> parts, TableFile file) {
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
