package io.ppls.assay;

import io.ppls.data.AxisFinder;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.KennardStone;
import io.ppls.data.Predictors;
import io.ppls.data.Responses;
import io.ppls.data.RowSample;
import io.ppls.data.Series;
import io.ppls.data.Stretch;
import io.ppls.data.Weights;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.FailedScans;
import io.ppls.diagnostics.Novelty;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.prediction.RowTally;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Picks rows that span a table, by Kennard and Stone's rule. Spectra are compared as they came, and
 * nothing beside them counts. The columns of any other table are scaled.
 */
public final class Spanning {
  private static final int SCREENING_ROWS = 500;
  private static final int SCREENING_FOLDS = 5;

  /** Fewer spectra than this cannot say what an ordinary one is. */
  private static final int FEWEST_SCREENED = 10;

  private Spanning() {}

  /**
   * Leaves out columns of text, those that number the rows, and those that {@code skipped} names.
   */
  public static Shortlist pick(Table table, Predicate<String> skipped, int count) {
    Shortlist.requireCount(count);
    int[] all = IntStream.range(0, table.rows().length).toArray();
    int[] numeric =
        IntStream.range(0, table.columns().size())
            .filter(j -> !skipped.test(table.columns().get(j)))
            .filter(j -> !table.levels().containsKey(table.columns().get(j)))
            .filter(j -> !table.isIdentifier(j))
            .toArray();
    if (numeric.length == 0 || all.length == 0) {
      throw new JobException(
          ErrorCode.INVALID_DATA,
          "The table has no measurements to compare its rows by. Check its columns.");
    }
    Predictors columns = table.predictors(all, numeric);
    List<Series> axes = AxisFinder.stretches(columns, all.length);
    int[] used =
        axes.isEmpty()
            ? columns.all()
            : axes.stream().flatMapToInt(axis -> Arrays.stream(axis.columns())).toArray();
    Predictors compared = columns.select(used);
    double[][] points = Matrices.of(all.length, compared::row);
    BitSet unusable = axes.isEmpty() ? new BitSet() : failed(points, compared, inOrder(axes));
    if (axes.isEmpty()) {
      KennardStone.centre(points, /* scale= */ true);
    }
    IntFunction<String> label =
        row -> table.rowLabels().isEmpty() ? "" : table.rowLabels().get(row);
    RowTally failed = new RowTally();
    unusable.stream().forEach(row -> failed.add(table.rowNumber(row), label.apply(row)));
    int[] usable = Arrays.stream(all).filter(row -> !unusable.get(row)).toArray();
    List<String> warnings = new ArrayList<>(columnNote(columns, compared, axes).stream().toList());
    warnings.addAll(Shortlist.shortfalls(failed, !axes.isEmpty(), usable.length, count));
    return new Shortlist(
        KennardStone.ranked(
                Matrices.of(usable.length, i -> points[usable[i]]), Math.min(count, usable.length))
            .stream()
            .map(
                pick -> {
                  int row = usable[pick.row()];
                  return new Shortlist.Pick(
                      row, table.rowNumber(row), label.apply(row), Double.NaN, pick.distance());
                })
            .toList(),
        warnings);
  }

  private static Optional<String> columnNote(
      Predictors columns, Predictors compared, List<Series> axes) {
    if (axes.isEmpty()) {
      return Optional.of(
          "No spectrum was found, so the rows were compared by "
              + Names.some(compared.names())
              + ". Exclude any column that holds reference values.");
    }
    Set<String> onAxis = new HashSet<>(compared.names());
    return Optional.of(columns.names().stream().filter(name -> !onAxis.contains(name)).toList())
        .filter(others -> !others.isEmpty())
        .map(others -> "Set aside, as no part of the spectrum: " + Names.some(others) + ".");
  }

  /** The same axes, once their columns stand one after the other. */
  private static List<Series> inOrder(List<Series> axes) {
    List<Series> moved = new ArrayList<>();
    int first = 0;
    for (Series axis : axes) {
      moved.add(new Series(new Stretch(first, axis.size()).positions(), axis.positions()));
      first += axis.size();
    }
    return moved;
  }

  /** The file's ordinary spectra stand in for a model's training rows. */
  private static BitSet failed(double[][] spectra, Predictors columns, List<Series> axes) {
    int[] whole =
        IntStream.range(0, spectra.length)
            .filter(
                row -> Vectors.isFinite(spectra[row]) && !Series.isFlat(axes, j -> spectra[row][j]))
            .toArray();
    BitSet failed = new BitSet();
    failed.set(0, spectra.length);
    Arrays.stream(whole).forEach(failed::clear);
    if (whole.length < FEWEST_SCREENED) {
      return failed;
    }
    int[] some = RowSample.among(whole.length, SCREENING_ROWS);
    double[][] sample = Matrices.of(some.length, i -> spectra[whole[some[i]]]);
    double[] usual =
        Vectors.of(
            columns.count(), j -> Vectors.median(Vectors.of(sample.length, i -> sample[i][j])));
    Compute compute = Compute.onCallingThread();
    domainOf(columns.withRows(sample), sample.length, compute)
        .ifPresent(
            domain -> {
              SortedMap<Integer, Scan> scans = new TreeMap<>();
              for (int row : whole) {
                Scan.of(spectra[row], domain, axes, usual, compute)
                    .ifPresentOrElse(
                        scan -> {
                          if (scan.novelty() > Screening.RELEVANT) {
                            scans.put(row, scan);
                          }
                        },
                        () -> failed.set(row));
              }
              failed.or(Screening.failed(scans, spectra.length));
            });
    return failed;
  }

  private static Optional<ApplicabilityDomain> domainOf(
      Predictors spectra, int rows, Compute compute) {
    // A dataset needs a response, which principal components do not look at.
    Responses positions = new Responses(List.of("row"), new double[][] {Vectors.of(rows, i -> i)});
    Dataset data =
        new Dataset(
            spectra,
            List.of(),
            positions,
            Weights.equal(rows),
            new int[0],
            IntStream.rangeClosed(1, rows).toArray());
    return FailedScans.ofOrdinaryRows(
            data,
            Folds.interleaved(rows, SCREENING_FOLDS),
            RowSample.all(data),
            new LearnedPreprocessing(new double[0], List.of()),
            compute)
        .map(Novelty::domain);
  }
}
