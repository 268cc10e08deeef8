package io.ppls.learner;

import static java.util.Objects.requireNonNull;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.FoldScheme;
import io.ppls.data.Folds;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import io.ppls.pool.Compute;
import io.ppls.selection.Assessment;
import io.ppls.selection.HeldOut;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleConsumer;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Assesses a learner as a whole, choices and all. Each outer fold is predicted by the model that
 * the learner makes of the other rows, without seeing that fold.
 *
 * @param plain is assessed on the same folds, for comparison
 * @param inner splits each outer training set, for the learners' own choices
 * @param outer is of the kind NONE if the user wants no assessment
 */
public record NestedValidation(Learner learner, Learner plain, FoldScheme inner, FoldScheme outer)
    implements Learner {
  private static final int SMALL_ROWS = 1000;
  private static final int SMALL_VALUES = 1_000_000;

  @Override
  public Plan plan(Dataset data, Folds folds) {
    return new Planned(
        this, data, learner.plan(data, folds), plain.plan(data, folds), outer.split(data));
  }

  /** The plans are those for all rows. */
  private record Planned(NestedValidation nested, Dataset data, Plan whole, Plan plain, Folds folds)
      implements Plan {

    @Override
    public double work() {
      return (folds.count() + 1) * whole.work() + folds.count() * plain.work();
    }

    /** A training set can need more than all rows do, because fewer rows may get exact kernels. */
    @Override
    public double bytes(int threads) {
      Stream<Plan> ofFolds =
          folds.firstRepeat().stream().limit(10).map(fold -> without(fold, nested.learner));
      List<Plan> plans = Stream.concat(Stream.of(whole, plain), ofFolds).toList();
      IntToDoubleFunction largest =
          own -> plans.stream().mapToDouble(plan -> plan.bytes(own)).max().orElseThrow();
      int others = runsSideBySide() ? Math.min(threads - 1, 2 * folds.count()) : 0;
      return largest.applyAsDouble(threads)
          + (others > 0 ? others * largest.applyAsDouble(1) : 0)
          + Double.BYTES * 10.0 * data.rowCount() * (data.responses().count() + 1);
    }

    @Override
    public Fit run(Compute compute, DoubleConsumer progress) {
      int runs = folds.count() + 1;
      List<Fold> all = folds.withRefit().subList(0, folds.count());
      SharedProgress shared = new SharedProgress(runs, progress);
      AtomicReference<Fit> ofAllRows = new AtomicReference<>();
      double[][][] predicted = new double[2 * all.size()][][];
      IntConsumer task =
          run -> {
            if (run == 0) {
              ofAllRows.set(whole.run(compute, shared.of(0)));
              return;
            }
            Fold fold = all.get((run - 1) % all.size());
            Fit fit =
                run < runs
                    ? without(fold, nested.learner).run(compute, shared.of(run))
                    : without(fold, nested.plain).run(compute, share -> {});
            predicted[run - 1] = fit.model().predict(data.subset(fold.heldOut()), compute);
          };
      if (runsSideBySide()) {
        compute.forEach(predicted.length + 1, task);
      } else {
        IntStream.rangeClosed(0, predicted.length).forEach(task);
      }
      Fit fit = requireNonNull(ofAllRows.get());
      Optional<Assessment> assessment = Optional.empty();
      Stream<FitWarning> warnings = notAssessed();
      double[][] sampled = {};
      SetAside setAside = fit.setAside();
      if (folds.count() > 0) {
        List<OuterErrors> repeats = errors(predicted, 0);
        List<OuterErrors> ofPlain = errors(predicted, all.size());
        assessment =
            Optional.of(
                OuterErrors.assessment(repeats)
                    .asNested(OuterErrors.assessment(ofPlain).rmse(), repeats.size()));
        warnings = noBetterThanTheMean(repeats, setAside.keptAmong(data.rowCount()));
        // A row's own figures must come from one model, like the prediction of a new row.
        OuterErrors own = repeats.get(0);
        sampled = own.predictionsOf(fit.sample().rows());
        setAside = new SetAside(setAside.rows(), own.predictionsOf(setAside.rows()));
      }
      return new Fit(
          fit.model(),
          fit.choice(),
          assessment,
          fit.sample(),
          new HeldOut(sampled, sampled),
          fit.predictions(),
          setAside,
          fit.diagnosis(),
          new Fit.Effort(fit.effort().route(), runs * fit.effort().fits(), null),
          Stream.concat(fit.warnings().stream(), warnings).toList());
    }

    private Plan without(Fold fold, Learner learner) {
      Dataset training = data.subset(fold.trainingRows());
      return learner.plan(training, nested.inner.split(training));
    }

    /** A small fit has many steps that one thread must do alone, and takes little memory. */
    private boolean runsSideBySide() {
      return data.rowCount() <= SMALL_ROWS
          && (double) data.rowCount() * data.predictors().count() <= SMALL_VALUES;
    }

    /** Gives the errors of each repeat, from the folds' predictions that start at a position. */
    private List<OuterErrors> errors(double[][][] predicted, int first) {
      return IntStream.range(0, folds.repeats())
          .mapToObj(
              repeat ->
                  OuterErrors.of(
                      data,
                      folds.repeat(repeat),
                      fold -> predicted[first + repeat * folds.perRepeat() + fold.index()]))
          .toList();
    }

    /**
     * Rows that were set aside do not count, as one wild value outweighs all that a model can gain.
     */
    private Stream<FitWarning> noBetterThanTheMean(List<OuterErrors> repeats, int[] kept) {
      Assessment found =
          OuterErrors.assessment(repeats.stream().map(each -> each.among(kept)).toList());
      if (data.responses().classes().isPresent()) {
        return Classifying.noBetterThanGuessing(found, data).stream();
      }
      return IntStream.range(0, found.rmse().length)
          .filter(r -> found.grid().variances()[r] > 0 && found.rmse()[r] >= found.baselineRmse(r))
          .mapToObj(
              r ->
                  FitWarning.of(
                      "MEAN_IS_BEST",
                      "Predicting the mean of %s does as well as the blend. Do not rely on this model; check the columns.",
                      Names.quote(data.responses().names().get(r))));
    }
  }

  private static Stream<FitWarning> notAssessed() {
    return Stream.of(
        new FitWarning(
            "NOT_ASSESSED",
            "Without outer folds, nothing says how well the blend predicts: its members' errors chose it. Test it on other rows, or raise outerFolds."));
  }
}
