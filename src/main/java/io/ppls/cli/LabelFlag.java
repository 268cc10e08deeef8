package io.ppls.cli;

import static io.ppls.error.Names.quote;

import io.ppls.avro.FitSpec;
import io.ppls.error.UsageException;
import io.ppls.result.Result;
import io.ppls.table.file.TableFile;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The column that names the rows given to a model. */
final class LabelFlag {
  @Option(
      names = "--label-column",
      paramLabel = "NAME",
      description = "Names the rows (default: detected).")
  private @Nullable String name;

  /**
   * The column that the flag names, or else the one that labelled the training rows, if present.
   */
  Optional<String> column(Result result, TableFile file) {
    if (name != null && !file.hasColumn(name)) {
      throw new UsageException(
          "--label-column names %s, but the file has no such column. Check the header.",
          quote(name));
    }
    return Optional.ofNullable(name)
        .or(
            () ->
                Optional.ofNullable(result.origin().provenance().getSpec())
                    .map(FitSpec::getLabelColumn))
        .filter(file::hasColumn);
  }
}
