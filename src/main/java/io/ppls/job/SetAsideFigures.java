package io.ppls.job;

import io.ppls.data.Dataset;
import io.ppls.data.RowSample;
import io.ppls.diagnostics.ComponentFigures;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.learner.Fit;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowCheck;
import io.ppls.result.TrainingFigures;
import io.ppls.result.TrainingRows;
import io.ppls.spec.CheckedSpec;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Puts the rows that a fit set aside back among the figures of its training rows. */
final class SetAsideFigures {
  private final CheckedSpec spec;
  private final Fit fit;
  private final Calibration calibration;

  /** Positions among the rows that were set aside: all, or as large a share as of the others. */
  private final int[] shown;

  /** The sampled rows, followed by the shown ones. */
  private final int[] rows;

  /** The positions among those, in the order of the table. */
  private final int[] order;

  SetAsideFigures(CheckedSpec spec, Fit fit, Calibration calibration) {
    this.spec = spec;
    this.fit = fit;
    this.calibration = calibration;
    int[] setAside = fit.setAside().rows();
    double share = (double) fit.sample().size() / (spec.data().rowCount() - setAside.length);
    this.shown = RowSample.among(setAside.length, (int) Math.ceil(share * setAside.length));
    int[] all =
        IntStream.concat(
                Arrays.stream(fit.sample().rows()), Arrays.stream(shown).map(i -> setAside[i]))
            .toArray();
    this.rows = all;
    this.order =
        IntStream.range(0, all.length)
            .boxed()
            .sorted(Comparator.comparingInt(i -> all[i]))
            .mapToInt(Integer::intValue)
            .toArray();
  }

  /** Takes the figures of the fit's sample. */
  TrainingFigures addedTo(TrainingFigures kept) {
    if (shown.length == 0) {
      return kept;
    }
    Predictor predictor = new Predictor(calibration);
    double[][] inputs =
        Matrices.of(shown.length, i -> spec.data().inputs(fit.setAside().rows()[shown[i]]));
    double[][] predicted = Matrices.of(shown.length, i -> predictor.predict(inputs[i]));
    List<RowCheck> checks = Arrays.stream(inputs).map(predictor::check).toList();
    List<ScoreSpace.Place> places =
        Arrays.stream(inputs).map(predictor::place).flatMap(Optional::stream).toList();

    int[] sorted = Arrays.stream(order).map(i -> rows[i]).toArray();
    Dataset data = spec.data().subset(sorted);
    TrainingRows known = kept.rows();
    ComponentFigures components = kept.components();
    return new TrainingFigures(
        new TrainingRows(
            data.rowNumbers(),
            spec.labelsOf(sorted),
            merged(known.weights(), i -> spec.data().weights().asGiven(rows[known.count() + i])),
            data.responses().values(),
            Matrices.of(
                known.fitted().length, r -> merged(known.fitted()[r], i -> predicted[i][r])),
            Matrices.of(
                known.heldOut().length,
                r -> merged(known.heldOut()[r], i -> fit.setAside().heldOut()[r][shown[i]])),
            merged(known.novelty(), i -> checks.get(i).novelty())),
        new ComponentFigures(
            components.explainedX(),
            components.explainedY(),
            components.vip(),
            Matrices.of(
                components.scores().length,
                a -> merged(components.scores()[a], i -> places.get(i).scores()[a])),
            merged(components.t2(), i -> places.get(i).t2()),
            merged(components.q(), i -> places.get(i).q()),
            merged(components.heldOutT2(), i -> places.get(i).t2()),
            merged(components.heldOutQ(), i -> places.get(i).q())),
        kept.curves(),
        kept.spectra());
  }

  /** A figure that the sampled rows lack stays empty. */
  private double[] merged(double[] sampled, IntToDoubleFunction ofShown) {
    return Vectors.of(
        sampled.length == 0 ? 0 : order.length,
        i ->
            order[i] < sampled.length
                ? sampled[order[i]]
                : ofShown.applyAsDouble(order[i] - sampled.length));
  }
}
