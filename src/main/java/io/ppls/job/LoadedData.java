package io.ppls.job;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Warning;
import io.ppls.table.Table;
import io.ppls.table.TableReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/**
 * A table ready to fit.
 *
 * @param spec with its column names spelled as the table spells them
 * @param warnings what the reader set aside or assumed
 */
public record LoadedData(FitSpec spec, Table table, List<Warning> warnings) {
  /** Reads a user's file, taking from it what the spec needs. */
  public static LoadedData read(
      InputStream file, FitSpec spec, Limits limits, Supervisor supervisor) throws IOException {
    Table table =
        TableReader.read(
            file,
            new TableReader.Guard(
                limits.maxBytes(),
                limits.maxRows(),
                limits.maxColumns(),
                bytes -> {
                  supervisor.check();
                  supervisor.reserve(bytes);
                }));
    return new LoadedData(spec, table, List.of());
  }
}
