package io.ppls.cli;

import io.ppls.assay.Shortlist;
import io.ppls.assay.Spanning;
import io.ppls.assay.Uncovered;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.prediction.Variables;
import io.ppls.result.Result;
import io.ppls.table.CsvOutput;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.file.PredictorRows;
import io.ppls.table.file.ReadAhead;
import io.ppls.table.file.TableFile;
import io.ppls.table.file.TableReader;
import io.ppls.table.file.TableSource;
import io.ppls.table.file.WantedColumns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists the samples to send to the laboratory. */
@Command(
    description = "Print CSV of the rows that are most worth a reference value, best first.",
    footer = {
      "",
      "Without a model, the rows span the file (Kennard-Stone). Columns beside a spectrum do not count. Scans that look failed are named in a warning, and not picked."
    })
final class SelectCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(
      index = "0",
      paramLabel = "DATA",
      description =
          "A table or a folder of spectra, or - for standard input. It needs no responses.")
  private String data = "";

  @Option(
      names = "--count",
      required = true,
      paramLabel = "N",
      description = "How many rows to pick.")
  private int count;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description = "Pick what this model does not yet cover.")
  private @Nullable String model;

  @Option(
      names = "--exclude",
      split = ",",
      paramLabel = "NAME",
      description = "Without a model: columns, ranges or patterns that must not count.")
  private List<String> excluded = new ArrayList<>();

  @Mixin private final CsvFlag output = new CsvFlag();
  @Mixin private final LabelFlag label = new LabelFlag();
  @Mixin private final FormatFlags format = new FormatFlags();

  SelectCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Shortlist.requireCount(count);
    if (model != null && !excluded.isEmpty()) {
      throw new UsageException(
          "With --model, its predictors are the columns that count. Remove --exclude.");
    }
    try (TableSource source = format.open(DataFiles.of(data), terminal)) {
      if (model == null) {
        span(source.open(List.of(), ReadLimits.NONE));
      } else {
        cover(UserFiles.result(model), source);
      }
    }
    return Exit.DONE;
  }

  private void span(TableFile file) throws IOException {
    TableReader.TableWithNotes read =
        TableReader.read(
            file,
            new WantedColumns(
                List.of(),
                List.of(),
                WantedColumns.Others.SPECTRA,
                excluded,
                null,
                List.of(),
                label.column(file).orElse(null),
                List.of()),
            ReadLimits.NONE);
    Set<String> skipped = new HashSet<>(excluded);
    excluded.forEach(selector -> skipped.addAll(matching(selector, file)));
    read.labelName().ifPresent(skipped::add);
    write(
        Spanning.pick(read.table(), skipped::contains, count),
        read.labelName(),
        read.notes().stream().filter(note -> !note.startsWith(TableReader.SET_ASIDE)));
  }

  private static List<String> matching(String selector, TableFile file) {
    int[] columns =
        file.selector().isRangeOrPattern(selector)
            ? file.selector().select(selector)
            : file.columns().matching(selector).stream().mapToInt(Integer::intValue).toArray();
    if (columns.length == 0) {
      throw new UsageException(
          "--exclude names %s, which matches no column.%s Check the header.",
          Names.quote(selector), Names.suggestion(selector, file.columns().names()));
    }
    return Arrays.stream(columns).mapToObj(file.columns().names()::get).toList();
  }

  private void cover(Result result, TableSource source) throws IOException {
    Uncovered uncovered = new Uncovered(result);
    Variables variables = result.calibration().variables();
    TableFile file = source.open(variables.inputs(), ReadLimits.NONE);
    PredictorRows rows = label.rowsFor(result, file);
    ReadAhead.forEach(
        rows,
        some -> {
          some.forEach(
              row -> uncovered.add(row.values(), row.levels()::get, row.number(), row.label()));
          return true;
        });
    write(
        uncovered.pick(count),
        rows.labelName(),
        Stream.concat(file.notes().stream(), rows.warning().stream()));
  }

  private void write(Shortlist list, Optional<String> labelName, Stream<String> notes)
      throws IOException {
    output.write(
        terminal,
        Stream.concat(Stream.ofNullable(model), format.files(DataFiles.of(data))).toList(),
        out -> {
          CsvOutput csv = new CsvOutput(out);
          UnaryOperator<String> distinct = CsvOutput.distinctFrom(List.of());
          String first = labelName.map(name -> name.isEmpty() ? "row" : name).orElse("");
          csv.write(
              cells(labelName.isPresent(), first, "row", "novelty", "distance").stream()
                  .map(String::valueOf)
                  .map(distinct)
                  .toList());
          for (Shortlist.Pick pick : list.picks()) {
            csv.write(
                cells(
                    labelName.isPresent(),
                    pick.label(),
                    pick.number(),
                    pick.novelty(),
                    pick.distance()));
          }
        });
    Stream.concat(notes, list.warnings().stream()).forEach(terminal::warn);
  }

  private List<Object> cells(
      boolean labelled, String name, Object row, Object novelty, Object distance) {
    List<Object> cells = new ArrayList<>(labelled ? List.of(name, row) : List.of(row));
    cells.addAll(model != null ? List.of(novelty, distance) : List.of(distance));
    return cells;
  }
}
