package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.FoldScheme;
import io.ppls.data.Folds;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import io.ppls.model.Model;
import io.ppls.pool.Compute;
import io.ppls.selection.Assessment;
import io.ppls.selection.HeldOut;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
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
      return Stream.concat(Stream.of(whole, plain), ofFolds)
              .mapToDouble(plan -> plan.bytes(threads))
              .max()
              .orElseThrow()
          + Double.BYTES * 10.0 * data.rowCount() * (data.responses().count() + 1);
    }

    @Override
    public Fit run(Compute compute, DoubleConsumer progress) {
      int runs = folds.count() + 1;
      IntFunction<DoubleConsumer> ofRun = run -> share -> progress.accept((run + share) / runs);
      Fit fit = whole.run(compute, ofRun.apply(0));
      Optional<Assessment> assessment = Optional.empty();
      Stream<FitWarning> warnings = notAssessed();
      double[][] sampled = {};
      SetAside setAside = fit.setAside();
      if (folds.count() > 0) {
        List<OuterErrors> repeats = errors(nested.learner, fold -> ofRun.apply(fold + 1), compute);
        List<OuterErrors> ofPlain = errors(nested.plain, fold -> share -> {}, compute);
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

    /** Gives the errors of each repeat. The progress takes a fold's number among all repeats. */
    private List<OuterErrors> errors(
        Learner learner, IntFunction<DoubleConsumer> progress, Compute compute) {
      Function<Fold, Model> modelWithout =
          fold ->
              without(fold, learner)
                  .run(compute, progress.apply(fold.repeat() * folds.perRepeat() + fold.index()))
                  .model();
      return IntStream.range(0, folds.repeats())
          .mapToObj(repeat -> OuterErrors.of(data, folds.repeat(repeat), modelWithout, compute))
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
