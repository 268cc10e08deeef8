package io.ppls.transfer;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.diagnostics.Novelty;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.learner.Fit;
import io.ppls.learner.Learner;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Model;
import io.ppls.pool.Compute;
import io.ppls.selection.HeldOut;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns a fit that ignores how two instruments differ into one for the second instrument. The
 * standards' mean shift moves the intercept, and their disagreement enters the errors, the
 * intervals and the limits.
 *
 * @param assessed fits with all standards, and assesses itself on the first instrument's rows
 * @param withStandards makes the learner within it, for some of the standards
 */
public record SecondInstrument(
    Learner assessed, Function<Standards, Learner> withStandards, Standards standards)
    implements Learner {
  private static final int MOST_FOLDS = 5;

  @Override
  public Plan plan(Dataset data, Folds folds) {
    return new Planned(
        this,
        data,
        folds,
        assessed.plan(data, folds),
        withStandards.apply(standards).plan(data, folds));
  }

  private record Planned(
      SecondInstrument transfer, Dataset data, Folds folds, Plan whole, Plan single)
      implements Plan {
    @Override
    public double work() {
      return whole.work() + standardsFolds() * single.work();
    }

    @Override
    public double bytes(int threads) {
      double simulated = (double) Double.BYTES * data.rowCount() * (data.predictors().count() + 4);
      return whole.bytes(threads)
          + simulated
          + Novelty.bytes(data, folds, RowSample.reportedSize(data, 0), threads);
    }

    @Override
    public Fit run(Compute compute, DoubleConsumer progress) {
      double share = whole.work() / work();
      Fit fit = whole.run(compute, done -> progress.accept(share * done));
      Standards standards = transfer.standards;
      double[] shifts = means(standards.shifts(fit.model(), compute));
      Model model =
          fit.model().rescaled(Vectors.filled(shifts.length, 1), Vectors.times(-1, shifts));
      int[] kept = fit.setAside().keptAmong(data.rowCount());
      double[][] disagreements =
          fit.assessment().isEmpty()
              ? new double[0][]
              : disagreements(kept, compute, done -> progress.accept(share + (1 - share) * done));
      HeldOut heldOut =
          new HeldOut(
              fit.heldOut().predictions(),
              onSecond(fit.heldOut().impartial(), disagreements),
              disagreements);
      return new Fit(
          model,
          fit.choice(),
          fit.assessment(),
          fit.sample(),
          heldOut,
          fit.predictions(),
          fit.setAside(),
          later -> diagnosis(model, fit.sample(), kept, later),
          fit.effort(),
          Stream.concat(fit.warnings().stream(), Stream.of(notice(heldOut))).toList());
    }

    private int standardsFolds() {
      return Math.min(MOST_FOLDS, transfer.standards.count());
    }

    /** Each comes from a model that was chosen and fitted without it, as [response][standard]. */
    private double[][] disagreements(int[] rows, Compute compute, DoubleConsumer progress) {
      Standards all = transfer.standards;
      double[][] disagreements = Matrices.zeros(data.responses().count(), all.count());
      for (int fold = 0; fold < standardsFolds(); fold++) {
        Standards others = all.subset(all.outsideFold(fold, standardsFolds()));
        Model model =
            transfer
                .withStandards
                .apply(others)
                .plan(data.subset(rows), folds.keeping(rows))
                .run(compute, done -> {})
                .model();
        double[] expected = means(others.shifts(model, compute));
        double[][] shifts = all.shifts(model, compute);
        for (int r = 0; r < shifts.length; r++) {
          for (int j : all.inFold(fold, standardsFolds())) {
            disagreements[r][j] = shifts[r][j] - expected[r];
          }
        }
        progress.accept((fold + 1.0) / standardsFolds());
      }
      return disagreements;
    }

    /** Adds a standard's disagreement to each prediction, with either sign in turn. */
    private static double[][] onSecond(double[][] predictions, double[][] disagreements) {
      return Matrices.of(
          predictions.length,
          r -> {
            int count = disagreements[r].length;
            return Vectors.of(
                predictions[r].length,
                i ->
                    predictions[r][i]
                        + (i / count % 2 == 0 ? 1 : -1) * disagreements[r][i % count]);
          });
    }

    /**
     * The limits come from the training rows as the second instrument might have scanned them: each
     * plus one standard's difference. Rows with the same standard are held out together.
     */
    private Diagnosis diagnosis(Model model, RowSample sample, int[] kept, Compute compute) {
      Standards standards = transfer.standards;
      int[] units = data.groups().length == 0 ? data.allRows() : data.groups();
      int[] standardOfRow = Arrays.stream(units).map(unit -> unit % standards.count()).toArray();
      double[][] rows =
          Matrices.of(
              data.rowCount(),
              row -> {
                int j = standardOfRow[row];
                return Vectors.of(
                    data.predictors().count(),
                    column ->
                        data.predictors().get(row, column)
                            + standards.second()[j][column]
                            - standards.first()[j][column]);
              });
      Dataset simulated = data.withPredictors(data.predictors().withRows(rows));
      Folds byStandard = Folds.given(standardOfRow, standards.count()).among(data.allRows());
      return Diagnosis.of(
          model,
          simulated,
          byStandard,
          sample,
          ColumnSummary.withoutGaps(simulated.subset(kept)),
          compute);
    }

    private FitWarning notice(HeldOut heldOut) {
      List<String> figures =
          IntStream.range(0, heldOut.disagreements().length)
              .mapToObj(
                  r ->
                      Numbers.brief(heldOut.disagreement(r), 3)
                          + " in "
                          + Names.quote(data.responses().names().get(r)))
              .toList();
      return FitWarning.of(
          "TRANSFERRED",
          "The model is for the second instrument's scans, by %d standards.%s",
          transfer.standards.count(),
          figures.isEmpty()
              ? ""
              : " While they were held out, the instruments disagreed on them by "
                  + Names.firstOf(figures, Names.LISTED, ", ")
                  + ". The errors and intervals include that.");
    }

    private static double[] means(double[][] values) {
      return Vectors.of(values.length, r -> Vectors.mean(values[r]));
    }
  }
}
