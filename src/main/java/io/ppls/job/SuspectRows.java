package io.ppls.job;

import io.ppls.data.Dataset;
import io.ppls.data.Weights;
import io.ppls.learner.Fit;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Predictor;
import io.ppls.result.Suspect;
import io.ppls.result.SuspectFinder;
import io.ppls.result.Suspects;
import io.ppls.result.TrainingRows;
import io.ppls.spec.CheckedSpec;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds a fit's suspects from the predictions that it has made already. */
record SuspectRows(CheckedSpec spec, Fit fit, Calibration calibration) {
  /** Takes the figures of the fit's sample. */
  Suspects find(TrainingRows sampled, Compute compute) {
    if (spec.folds().count() == 0) {
      return Suspects.NONE;
    }
    Dataset data = spec.data();
    // Only a robust fit or a blend has predicted every row, and any other would need another pass.
    boolean searchesAll = fit.setAside().rows().length > 0 || sampled.heldOut().length == 0;
    Dataset searched = searchesAll ? data : data.subset(fit.sample().rows());
    List<Suspect> suspects =
        new SuspectFinder(
                searchesAll ? everyRow(compute) : sampled,
                data.responses().names(),
                searched.weights(),
                searched.groups(),
                noveltyOfSpectra(sampled, searchesAll))
            .suspects(fit.setAside().rows());
    return suspects.isEmpty()
        ? Suspects.NONE
        : new Suspects(suspects, rmseWithout(suspects, sampled));
  }

  /** Among all rows, it is known only for the sampled ones and those that were set aside. */
  private double[] noveltyOfSpectra(TrainingRows sampled, boolean ofAll) {
    // After a transfer, the novelty is that of simulated scans.
    if (!spec.hasSpectra() || fit.heldOut().isOfTransfer() || sampled.novelty().length == 0) {
      return new double[0];
    }
    if (!ofAll) {
      return sampled.novelty();
    }
    double[] novelty = new double[spec.data().rowCount()];
    for (int slot = 0; slot < sampled.count(); slot++) {
      novelty[fit.sample().rows()[slot]] = sampled.novelty()[slot];
    }
    Predictor predictor = new Predictor(calibration);
    for (int row : fit.setAside().rows()) {
      novelty[row] = predictor.check(spec.data().inputs(row)).novelty();
    }
    return novelty;
  }

  private TrainingRows everyRow(Compute compute) {
    Dataset data = spec.data();
    return new TrainingRows(
        data.rowNumbers(),
        spec.labelsOf(data.allRows()),
        new double[0],
        data.responses().values(),
        new double[0][],
        fit.predictions().apply(compute),
        new double[0]);
  }

  private double[] rmseWithout(List<Suspect> suspects, TrainingRows sampled) {
    Set<Integer> numbers = suspects.stream().map(Suspect::row).collect(Collectors.toSet());
    int[] others =
        IntStream.range(0, sampled.count())
            .filter(i -> !numbers.contains(sampled.numbers()[i]))
            .toArray();
    Weights weights = fit.sample().weights().subset(others);
    return Vectors.of(
        sampled.heldOut().length,
        r -> {
          double[] errors =
              Vectors.of(
                  others.length,
                  i -> sampled.heldOut()[r][others[i]] - sampled.observed()[r][others[i]]);
          return Math.hypot(
              Math.sqrt(weights.sumOfSquares(errors) / weights.total()),
              fit.heldOut().disagreement(r));
        });
  }
}
