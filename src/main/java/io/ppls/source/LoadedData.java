package io.ppls.source;

import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FileFormat;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Warning;
import io.ppls.pool.Supervisor;
import io.ppls.spec.ColumnChoice;
import io.ppls.spec.Limits;
import io.ppls.spec.Records;
import io.ppls.spec.Warnings;
import io.ppls.table.Guard;
import io.ppls.table.Roles;
import io.ppls.table.Table;
import io.ppls.table.TableFile;
import io.ppls.table.TableReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table ready to fit.
 *
 * @param warnings what the reader set aside or assumed
 */
public record LoadedData(FitSpec spec, Table table, List<Warning> warnings) {
  /** Reads a user's file, taking from it what the spec needs. */
  public static LoadedData read(
      InputStream in,
      @Nullable FileFormat format,
      FitSpec given,
      Limits limits,
      Supervisor supervisor)
      throws IOException {
    Guard guard =
        new Guard(
            limits.maxBytes(),
            limits.maxRows(),
            limits.maxColumns(),
            bytes -> {
              supervisor.check();
              supervisor.reserve(bytes);
            });
    try {
      TableFile file = new TableFile(in, Dialects.of(format), given.getResponses(), guard);
      FitSpec spec = withCommasRestored(given, file);
      List<String> numeric = new ArrayList<>(spec.getResponses());
      List<String> excluded = requireNonNullElse(spec.getExclude(), List.of());
      requireNonNullElse(spec.getPredictors(), List.<String>of()).stream()
          .filter(Predicate.not(new HashSet<>(excluded)::contains))
          .forEach(numeric::add);
      Stream.ofNullable(spec.getWeightColumn()).forEach(numeric::add);
      List<String> categories = requireNonNullElse(spec.getCategories(), List.of());
      Roles roles =
          new Roles(
              numeric,
              spec.getPredictors() == null,
              excluded,
              ColumnChoice.validationColumn(spec),
              categories);
      TableReader.Outcome read = TableReader.read(file, roles, guard);
      return new LoadedData(
          spec, read.table(), read.notes().stream().map(Warnings::fileNote).toList());
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /** Flags split their lists at commas, and so cut a name like "Fat, %" in two. */
  private static FitSpec withCommasRestored(FitSpec given, TableFile file) {
    FitSpec spec = Records.copy(given);
    spec.setResponses(rejoin(given.getResponses(), file));
    spec.setPredictors(given.getPredictors() == null ? null : rejoin(given.getPredictors(), file));
    spec.setExclude(given.getExclude() == null ? null : rejoin(given.getExclude(), file));
    spec.setCategories(given.getCategories() == null ? null : rejoin(given.getCategories(), file));
    return spec;
  }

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
