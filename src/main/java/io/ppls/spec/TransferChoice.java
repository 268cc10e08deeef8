package io.ppls.spec;

import static io.ppls.spec.SpecCheck.require;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Selection;
import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.data.Series;
import io.ppls.engine.FitSettings;
import io.ppls.error.ErrorCode;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.table.ColumnNames;
import io.ppls.table.Regridding;
import io.ppls.table.Table;
import io.ppls.table.join.LabelPairs;
import io.ppls.transfer.OddPairs;
import io.ppls.transfer.Standards;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The standards of a transfer, paired and laid out as the rows of the data. */
record TransferChoice(Standards standards, List<FitWarning> warnings) {
  /** Each must be compared with every other, and a few dozen are plenty. */
  private static final int MOST_STANDARDS = 1000;

  static TransferChoice of(TransferScans scans, Dataset data, AxisChoice axes) {
    LabelPairs found = LabelPairs.of(labels(scans.from()), labels(scans.to()));
    List<LabelPairs.Pair> pairs = found.pairs();
    if (pairs.size() < Standards.FEWEST || pairs.size() > MOST_STANDARDS) {
      throw new JobException(
          pairs.size() < Standards.FEWEST ? ErrorCode.TOO_FEW_ROWS : ErrorCode.LIMIT_EXCEEDED,
          "A transfer needs from %d to %d standards that were scanned on both instruments, and there are %d. Ten to twenty that span the samples serve well.",
          Standards.FEWEST,
          MOST_STANDARDS,
          pairs.size());
    }
    // A predictor beside the spectrum is no reading of the instrument, so it does not differ.
    int[] read =
        axes.axes().isEmpty()
            ? data.predictors().all()
            : axes.axes().stream().flatMapToInt(axis -> Arrays.stream(axis.columns())).toArray();
    Reader reader = new Reader(data, axes, read);
    Standards standards =
        new Standards(
            reader.means(scans.from(), pairs, LabelPairs.Pair::first, "first"),
            reader.means(scans.to(), pairs, LabelPairs.Pair::second, "second"));
    List<String> odd =
        Arrays.stream(OddPairs.among(standards, read, !axes.axes().isEmpty()))
            .mapToObj(j -> pairs.get(j).name())
            .toList();
    return new TransferChoice(
        standards,
        Stream.concat(
                found.notes().stream()
                    .map(note -> FitWarning.of("FILE_NOTE", "Of the standards: %s", note)),
                FitWarning.when(
                    !odd.isEmpty(),
                    "ODD_STANDARDS",
                    "The two scans of these standards do not look like the same sample: %s. They were used all the same; check their labels and order, or leave them out.",
                    Names.firstOf(odd, 5 * Names.LISTED, ", "))
                    .stream())
            .toList());
  }

  /** Refuses what the transfer's penalty cannot be added to. */
  static void requireSuitable(FitSpec given, FitSettings settings, FoldScheme scheme) {
    require(
        given.getTestRows() == null,
        "testRows come from the data's instrument, and a transferred model is for the other. Remove it, and evaluate the model on that instrument's scans.");
    require(
        scheme.kind() != FoldScheme.Kind.NONE && scheme.repeats() == 1,
        "A transfer chooses its penalty on one set of folds. Choose a scheme with folds, and remove validation.repeats.");
    require(
        settings.features().isLinear()
            && !settings.estimator().isLeastSquares()
            && !settings.penalty().isLearned()
            && given.getCandidates() == null,
        "A transfer needs a linear model with components, and the penalty DIFFERENCE, a matrix or none. Remove the basis, method, penalty or candidates.");
    require(
        !Boolean.TRUE.equals(given.getJackknife())
            && given.getSelection() != Selection.ONE_STANDARD_ERROR,
        "A transfer has no jackknife, and selects the least error. Remove jackknife and selection.");
  }

  private static List<String> labels(Table table) {
    table.requireWholeRows();
    if (!table.rowLabels().isEmpty()) {
      return table.rowLabels();
    }
    OptionalInt column =
        IntStream.range(0, table.columns().size())
            .filter(
                j -> table.levels().containsKey(table.columns().get(j)) || table.isIdentifier(j))
            .findFirst();
    return Arrays.stream(table.rows())
        .map(
            row -> column.isPresent() ? table.level(column.getAsInt(), row[column.getAsInt()]) : "")
        .toList();
  }

  /** Reads the predictors at the given positions from a table of standards. */
  private record Reader(Dataset data, AxisChoice axes, int[] read) {
    /** Gives each standard's inputs, as the mean of its scans. */
    double[][] means(
        Table table,
        List<LabelPairs.Pair> pairs,
        Function<LabelPairs.Pair, List<Integer>> rows,
        String instrument) {
      List<String> names = data.predictors().select(read).names();
      ColumnNames columns = new ColumnNames(table.columns());
      Regridding grid =
          new Regridding(
              names, axes.axes().isEmpty() ? List.of() : Series.among(names), columns, "the fit");
      List<String> lacking = grid.names().stream().filter(name -> !columns.has(name)).toList();
      if (!lacking.isEmpty()) {
        throw new JobException(
            ErrorCode.UNKNOWN_COLUMN,
            "The standards' scans on the %s instrument lack %s. Name the columns as the data does, or list those in exclude.",
            instrument,
            Names.some(lacking));
      }
      int[] positions =
          grid.names().stream().mapToInt(name -> columns.find(name).orElseThrow()).toArray();
      double[] usual = Arrays.copyOf(data.predictorMeans(), data.inputs(0).length);
      return Matrices.of(
          pairs.size(),
          j -> {
            List<Integer> scans = rows.apply(pairs.get(j));
            double[] mean =
                grid.apply(
                    Vectors.combine(
                        Vectors.filled(scans.size(), 1.0 / scans.size()),
                        Matrices.of(
                            scans.size(),
                            i -> Vectors.pick(table.rows()[scans.get(i)], positions))));
            if (!Vectors.isFinite(mean)) {
              throw new JobException(
                  ErrorCode.MISSING_VALUE,
                  "The standard %s has a missing value in its scan on the %s instrument. Scan it again, or leave it out.",
                  pairs.get(j).name(),
                  instrument);
            }
            double[] inputs = usual.clone();
            IntStream.range(0, read.length).forEach(i -> inputs[read[i]] = mean[i]);
            return inputs;
          });
    }
  }
}
