package io.ppls.cli;

import static io.ppls.cli.SpecFlags.either;
import static io.ppls.cli.SpecFlags.set;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Scheme;
import io.ppls.avro.ValidationSpec;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose the folds. */
final class ValidationFlags {
  private static final Set<Scheme> UNCOUNTED =
      Set.of(Scheme.LEAVE_ONE_OUT, Scheme.COLUMN, Scheme.NONE);

  @Option(
      names = "--folds",
      paramLabel = "N",
      description = "The number of folds (default: 10, at random).")
  private @Nullable Integer folds;

  @Option(names = "--loo", description = "Leave one row out at a time.")
  private boolean leaveOneOut;

  @Option(
      names = "--fold-column",
      paramLabel = "NAME",
      description = "Make one fold per value of this column.")
  private @Nullable String foldColumn;

  @Option(
      names = "--group-column",
      paramLabel = "NAME",
      description = "Keep rows with the same value here in the same fold.")
  private @Nullable String groupColumn;

  @Option(names = "--scheme", paramLabel = "S", description = "${COMPLETION-CANDIDATES}.")
  private @Nullable Scheme scheme;

  @Option(
      names = "--repeats",
      paramLabel = "N",
      description = "How often to draw random folds (default: 1).")
  private @Nullable Integer repeats;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of the random folds (default: 1).")
  private @Nullable Long seed;

  void applyTo(FitSpec spec) {
    ValidationSpec validation = requireNonNullElse(spec.getValidation(), new ValidationSpec());
    Scheme inFile = requireNonNullElse(validation.getScheme(), Scheme.RANDOM);
    Scheme chosen = either(leaveOneOut, "--loo", Scheme.LEAVE_ONE_OUT, scheme);
    chosen = either(foldColumn != null, "--fold-column", Scheme.COLUMN, chosen);
    chosen = either(groupColumn != null, "--group-column", Scheme.GROUPED, chosen);
    if (chosen == null && folds != null && UNCOUNTED.contains(inFile)) {
      chosen = Scheme.RANDOM;
    }
    String columnInFile = validation.getColumn();
    if (chosen != null && chosen != inFile) {
      boolean byColumn = chosen == Scheme.COLUMN || chosen == Scheme.GROUPED;
      boolean random = chosen == Scheme.RANDOM || chosen == Scheme.GROUPED;
      validation =
          new ValidationSpec(
              chosen,
              UNCOUNTED.contains(chosen) ? null : validation.getFolds(),
              random ? validation.getRepeats() : null,
              validation.getSeed(),
              byColumn ? columnInFile : null);
    }
    set(folds, validation::setFolds);
    set(repeats, validation::setRepeats);
    set(seed, validation::setSeed);
    set(foldColumn, validation::setColumn);
    set(groupColumn, validation::setColumn);
    spec.setValidation(validation);
    // A column of fold numbers that is no longer used must not turn into a predictor.
    if (columnInFile != null && !columnInFile.equals(validation.getColumn())) {
      List<String> excluded = requireNonNullElse(spec.getExclude(), List.of());
      spec.setExclude(
          Stream.concat(excluded.stream(), Stream.of(columnInFile)).distinct().toList());
    }
  }
}
