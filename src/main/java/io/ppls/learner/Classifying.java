package io.ppls.learner;

import io.ppls.data.Classes;
import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Classifier;
import io.ppls.model.Linear;
import io.ppls.pool.Compute;
import io.ppls.selection.Assessment;
import io.ppls.selection.HeldOut;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/**
 * Tells classes apart. Another learner predicts their indicators, and a logistic regression on its
 * held-out predictions turns those into probabilities.
 */
public record Classifying(Learner learner) implements Learner {
  /** The folds are joined into this many to hold rows out of the logistic regression too. */
  private static final int MOST_FOLDS = 10;

  /** This is stricter than the novelty's own 95%, since a row is flagged by either. */
  private static final double WITHIN_SCORE_LIMIT = 0.99;

  /** Scores within a hundredth of a class's indicators are never strange. */
  private static final double LEAST_SCORE_LIMIT = 1e-4;

  /** About this many passes over the scores fit one logistic regression. */
  private static final double PASSES = 2000;

  /** The arrays with a value for each row and class that are held at once. */
  private static final int ARRAYS = 14;

  @Override
  public Plan plan(Dataset data, Folds folds) {
    return new Planned(data, folds, learner.plan(data, folds));
  }

  /** Warns unless the probabilities are clearly better than the classes' shares. */
  static Optional<FitWarning> noBetterThanGuessing(Assessment assessment, Dataset data) {
    Classes classes = data.responses().classes().orElseThrow();
    return FitWarning.when(
        !assessment.classes().orElseThrow().beats(classes),
        "MEAN_IS_BEST",
        "Always guessing the commonest class of %s does about as well as the model. Do not rely on it; check the columns.",
        Names.quote(classes.column()));
  }

  private record Planned(Dataset data, Folds folds, Plan scoring) implements Plan {
    @Override
    public double work() {
      return scoring.work() + PASSES * data.rowCount() * Math.pow(data.responses().count(), 2);
    }

    @Override
    public double bytes(int threads) {
      return scoring.bytes(threads)
          + (double) Double.BYTES * ARRAYS * data.rowCount() * (data.responses().count() + 3);
    }

    @Override
    public Fit run(Compute compute, DoubleConsumer progress) {
      Fit fit = scoring.run(compute, progress);
      double[][] scores = Matrices.transpose(fit.predictions().apply(compute));
      Classifier model =
          new Classifier(fit.model(), logits(scores, data.allRows(), compute), scoreLimit(scores));
      Optional<OuterErrors> errors = fit.assessment().map(unused -> heldOut(scores, compute));
      Optional<Assessment> assessment =
          errors.map(
              found ->
                  OuterErrors.assessment(List.of(found)).chosenOn(fit.assessment().orElseThrow()));
      HeldOut sampled =
          errors
              .map(found -> found.predictionsOf(fit.sample().rows()))
              .map(probabilities -> new HeldOut(probabilities, probabilities))
              .orElse(HeldOut.NONE);
      return new Fit(
          model,
          fit.choice(),
          assessment,
          fit.sample(),
          sampled,
          later -> errors.orElseGet(() -> heldOut(scores, later)).predictions(),
          SetAside.NONE,
          later -> diagnosis(fit, model, scores, later),
          fit.effort(),
          Stream.concat(
                  fit.warnings().stream().filter(warning -> !warning.code().equals("MEAN_IS_BEST")),
                  assessment.flatMap(found -> noBetterThanGuessing(found, data)).stream())
              .toList());
    }

    private Diagnosis diagnosis(Fit fit, Classifier model, double[][] scores, Compute compute) {
      Diagnosis ofScores = fit.diagnosis().apply(compute);
      int[] rows = fit.sample().rows();
      return ofScores.with(
          Matrices.transpose(model.predict(fit.sample().of(data), compute)),
          Vectors.of(
              ofScores.novelty().length,
              i ->
                  Math.max(
                      ofScores.novelty()[i],
                      Classifier.offClass(scores[rows[i]]) / model.scoreLimit())));
    }

    private static double scoreLimit(double[][] scores) {
      double[] distances =
          Arrays.stream(scores).mapToDouble(Classifier::offClass).sorted().toArray();
      int rank = Math.min(scores.length, (int) Math.ceil(WITHIN_SCORE_LIMIT * (scores.length + 1)));
      return Math.max(LEAST_SCORE_LIMIT, distances[rank - 1]);
    }

    /** Gives each row its probabilities from a regression that was fitted without its fold. */
    private OuterErrors heldOut(double[][] scores, Compute compute) {
      List<Fold> merged = folds.merged(MOST_FOLDS).firstRepeat();
      double[][] probabilities = new double[data.rowCount()][];
      for (Fold fold : merged) {
        Linear logits = logits(scores, fold.trainingRows(), compute);
        for (int row : fold.heldOut()) {
          probabilities[row] =
              Classifier.softmax(logits.predict(new double[][] {scores[row]}, compute))[0];
        }
      }
      return new OuterErrors(data, merged, Matrices.transpose(probabilities));
    }

    /**
     * Holding rows out lowers the predictions of their own class, most of all with unstratified
     * folds. A regression could learn to read that backwards, which no new row would bear out. So
     * scores that do not rise with their class count as all zero.
     */
    private Linear logits(double[][] scores, int[] rows, Compute compute) {
      Dataset some = data.subset(rows);
      int classes = data.responses().count();
      double covariance = 0;
      for (int k = 0; k < classes; k++) {
        int own = k;
        double[] centred = some.responses().values()[k].clone();
        Vectors.shift(-some.weights().mean(centred), centred);
        covariance +=
            some.weights().sum(Vectors.of(rows.length, i -> centred[i] * scores[rows[i]][own]));
      }
      double[][] used =
          covariance > 0
              ? Matrices.of(rows.length, i -> scores[rows[i]])
              : Matrices.zeros(rows.length, classes);
      return new LogisticRegression(
              used, some.responses().classOfEachRow(), some.weights(), compute)
          .logits();
    }
  }
}
