package io.ppls.transfer;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.Rounding;
import io.ppls.data.RowSample;
import io.ppls.design.Design;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.engine.Features;
import io.ppls.engine.FitSettings;
import io.ppls.error.JobException;
import io.ppls.learner.Choice;
import io.ppls.learner.Fit;
import io.ppls.learner.Learner;
import io.ppls.learner.OuterErrors;
import io.ppls.learner.SetAside;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.Preprocessed;
import io.ppls.selection.Assessment;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.HeldOut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/**
 * The ordinary fit with the transfer's penalty beside its own. It chooses both lambdas and the
 * components by the held-out rows' error plus the held-out standards' disagreement. Its model is
 * still for the first instrument, and only its grid counts both kinds of error.
 */
public record TransferSearch(FitSettings settings, Standards standards) implements Learner {
  private static final int MOST_FOLDS = 10;

  @Override
  public Plan plan(Dataset data, Folds folds) {
    return new Planned(settings, standards, data, folds.merged(MOST_FOLDS));
  }

  private record Planned(FitSettings settings, Standards standards, Dataset data, Folds folds)
      implements Plan {
    @Override
    public double work() {
      return settings.lambdas().length
          * PenalizedPath.work(settings.estimator(), data, folds, standards);
    }

    @Override
    public double bytes(int threads) {
      return PenalizedPath.bytes(settings.estimator(), data, standards, threads)
          + settings.lambdas().length
              * PenalizedPath.keptBytes(settings.estimator(), data, standards);
    }

    @Override
    public Fit run(Compute compute, DoubleConsumer progress) {
      List<View> views = views(compute);
      List<List<PenalizedPath>> paths = new ArrayList<>();
      for (View view : views) {
        paths.add(PenalizedPath.all(view, settings.estimator(), data, folds, standards, compute));
        progress.accept((double) paths.size() / views.size());
      }
      List<ErrorGrid> grids =
          IntStream.range(0, PenalizedPath.LAMBDAS.size())
              .mapToObj(t -> grid(paths.stream().map(own -> own.get(t)).toList()))
              .toList();
      int best =
          IntStream.range(0, grids.size())
              .reduce(
                  (a, b) ->
                      ErrorGrid.beats(grids.get(b).leastScore(), grids.get(a).leastScore()) ? b : a)
              .orElseThrow();
      ErrorGrid.Cell cell = grids.get(best).select(ErrorGrid.Rule.MINIMUM);
      PenalizedPath path = paths.get(cell.lambdaIndex()).get(best);

      double[][] predictions = predictions(path, cell.components());
      Assessment ofRows = ofRows(predictions);
      RowSample sample = RowSample.draw(data, folds, RowSample.reportedSize(data, 0));
      double[][] sampled =
          Matrices.of(predictions.length, r -> Vectors.pick(predictions[r], sample.rows()));
      Model model = path.models().get(cell.components() - 1).model();
      return new Fit(
          model,
          Choice.ofCell(settings.lambdas()[cell.lambdaIndex()], cell.components()),
          Optional.of(
              Assessment.of(
                  grids.get(best),
                  ofRows.grid().mse()[0][0],
                  folds.perRepeat(),
                  ofRows.bias(),
                  data.weights())),
          sample,
          new HeldOut(sampled, sampled),
          unused -> predictions,
          SetAside.NONE,
          later -> Diagnosis.of(model, data, folds, sample, ColumnSummary.withoutGaps(data), later),
          new Fit.Effort("transfer", (folds.perRepeat() + 1L) * views.size() * grids.size(), null),
          List.of());
    }

    /** One for each lambda of the fit's own penalty. What they learn depends on no response. */
    private List<View> views(Compute compute) {
      Features features = settings.features();
      features.checkedSummary(data, compute);
      int[] rows = data.allRows();
      Preprocessed done =
          Preprocessed.untouched(data, features.preprocessing()).finish(rows, compute);
      Design design =
          features.basis().learn(done.data(), rows, ColumnSummary.of(done.data(), rows, compute));
      Pipeline pipeline = Pipeline.of(done.done(), design.terms());
      double[] scales = features.scale() ? scales(done.data(), design.columns()) : null;
      BandMatrix penalty = settings.penalty().matrix(() -> new double[0]);
      return Arrays.stream(settings.lambdas())
          .mapToObj(
              lambda ->
                  penalty == null || lambda == 0
                      ? null
                      : BandCholesky.ofIdentityPlus(
                              lambda, penalty.padded(design.columns()), compute)
                          .orElseThrow(JobException::overflow))
          .map(
              factor ->
                  new View(
                      pipeline, new Metric(scales, factor), Vectors.filled(design.columns(), 1)))
          .toList();
    }

    private static double[] scales(Dataset data, int columns) {
      return Vectors.of(
          columns,
          j -> {
            double[] values =
                Vectors.of(
                    j < data.predictors().count() ? data.rowCount() : 0,
                    row -> data.predictors().get(row, j));
            return values.length == 0 || Rounding.isConstant(values)
                ? 1
                : Math.sqrt(data.weights().variance(values));
          });
    }

    /** Takes one path for each of the fit's own lambdas. */
    private ErrorGrid grid(List<PenalizedPath> paths) {
      double[] weights = PenalizedPath.weights(data, standards);
      double[] variances = data.responses().variances(data.weights());
      double[][][] mse =
          paths.stream().map(path -> path.meanSquares(weights)).toArray(double[][][]::new);
      double[][] scores =
          Matrices.of(
              mse.length,
              l -> Vectors.of(mse[l].length, a -> ErrorGrid.score(mse[l][a], variances)));
      // The standards are too few to say how a score varies from fold to fold, so the rows say it.
      double[][] standardErrors =
          Matrices.of(
              mse.length,
              l ->
                  Vectors.of(
                      mse[l].length,
                      a -> ofRows(predictions(paths.get(l), a + 1)).grid().standardErrors()[0][0]));
      return new ErrorGrid(
          settings.lambdas(),
          mse,
          ofRows(predictions(paths.get(0), 1)).grid().baselineMse(),
          variances,
          scores,
          standardErrors);
    }

    /** The held-out rows' predictions on the first instrument, as [response][row]. */
    private double[][] predictions(PenalizedPath path, int components) {
      double[][] errors = path.errors()[components - 1];
      return Matrices.of(
          errors.length,
          r ->
              Vectors.of(
                  data.rowCount(), row -> data.responses().values()[r][row] + errors[r][row]));
    }

    private Assessment ofRows(double[][] predictions) {
      return OuterErrors.assessment(
          List.of(new OuterErrors(data, folds.firstRepeat(), predictions)));
    }
  }
}
