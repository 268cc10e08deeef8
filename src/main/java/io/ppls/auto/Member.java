package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Stretch;
import io.ppls.design.Indicators;
import io.ppls.design.Spline;
import io.ppls.design.Terms;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.model.Regression;
import io.ppls.model.Stage;
import io.ppls.model.Sum;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.preprocessing.LearnedStep;
import io.ppls.preprocessing.SavitzkyGolay;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One term of a blend. */
record Member(String name, Regression regression) {

  /** Returns the weighted sum of the members, with those merged that have the same features. */
  static Model sum(List<Member> members, Dataset data, int[] kernelRows) {
    List<Member> merged = new ArrayList<>();
    for (Member member : members) {
      Member simple = member.simplified(data.predictors().count());
      IntStream.range(0, merged.size())
          .filter(i -> merged.get(i).hasFeaturesOf(simple))
          .findFirst()
          .ifPresentOrElse(
              i -> merged.set(i, merged.get(i).plus(simple)), () -> merged.add(simple));
    }
    // A sum stores a kernel's rows before they are expanded, which takes far less room.
    boolean expandsPoints =
        merged
            .get(0)
            .features()
            .kernel()
            .filter(kernel -> kernel.center().length > data.inputs(0).length)
            .isPresent();
    if (merged.size() == 1 && merged.get(0).features().usesAllInputs() && !expandsPoints) {
      return merged.get(0).regression.model();
    }
    boolean hasKernel = merged.stream().anyMatch(member -> member.features().kernel().isPresent());
    return new Sum(
        merged.stream().map(Member::name).toList(),
        merged.stream().map(member -> member.regression.model()).toList(),
        Matrices.of(hasKernel ? kernelRows.length : 0, i -> data.inputs(kernelRows[i])));
  }

  /**
   * Turns a member of one response into a weighted one of all responses, with zeros for the rest.
   */
  Member placed(int response, int responses, double weight) {
    Linear weighted = regression.linear().rescaled(new double[] {weight}, new double[1]);
    double[][] coefficients = Matrices.zeros(responses, weighted.coefficients()[0].length);
    double[] intercepts = new double[responses];
    coefficients[response] = weighted.coefficients()[0];
    intercepts[response] = weighted.intercepts()[0];
    return new Member(name, new Regression(features(), new Linear(intercepts, coefficients)));
  }

  /** Predicts 1 less what this member of one response does. */
  Member complement() {
    Linear mirrored = regression.linear().rescaled(new double[] {-1}, new double[] {1});
    return new Member(name, new Regression(features(), mirrored));
  }

  private Pipeline features() {
    return regression.features();
  }

  private Member plus(Member other) {
    double[] intercepts = regression.linear().intercepts().clone();
    double[][] coefficients = Matrices.copy(regression.linear().coefficients());
    Vectors.add(other.regression.linear().intercepts(), intercepts);
    Matrices.addScaled(1, other.regression.linear().coefficients(), coefficients);
    return new Member(name, new Regression(features(), new Linear(intercepts, coefficients)));
  }

  /** Both learned from the same rows, so stages with the same settings give the same features. */
  private boolean hasFeaturesOf(Member other) {
    return Arrays.deepEquals(settings(), other.settings());
  }

  private Object[] settings() {
    return new Object[] {
      selection(),
      features().preprocessing().steps().stream()
          .map(step -> List.of(step.step(), step.stretch()))
          .toList(),
      features().splines().stream().map(Spline::shape).toList(),
      features()
          .kernel()
          .map(kernel -> new Object[] {kernel.function(), kernel.points()})
          .orElse(null)
    };
  }

  /** The columns that it picks from the blend's inputs; none if it takes them all. */
  private int[] selection() {
    return !features().usesAllInputs() && features().stages().get(0) instanceof Stage.Select select
        ? select.columns()
        : new int[0];
  }

  /**
   * Rewrites a linear member so that it can merge with more others. Filters at the end of its
   * preprocessing move into its coefficients. If no step is left, it takes all of the predictors.
   */
  private Member simplified(int predictors) {
    if (features().kernel().isPresent() || !features().splines().isEmpty()) {
      return this;
    }
    List<LearnedStep> steps = new ArrayList<>(features().preprocessing().steps());
    double[][] coefficients = Matrices.copy(regression.linear().coefficients());
    while (!steps.isEmpty()
        && steps.get(steps.size() - 1).transform() instanceof SavitzkyGolay filter) {
      Stretch stretch = steps.remove(steps.size() - 1).stretch();
      Arrays.stream(coefficients).forEach(weights -> filter.moveInto(weights, stretch));
    }
    List<Indicators> categories = features().categories();
    int[] selected = selection();
    int own = selected.length == 0 ? predictors : selected.length - categories.size();
    Pipeline selecting = Pipeline.EMPTY;
    if (selected.length > 0 && steps.isEmpty()) {
      Arrays.setAll(
          coefficients, r -> spread(coefficients[r], Arrays.copyOf(selected, own), predictors));
    } else if (selected.length > 0) {
      selecting = selecting.plus(new Stage.Select(selected));
    }
    Pipeline simpler =
        Pipeline.of(
            new LearnedPreprocessing(new double[0], steps),
            new Terms(steps.isEmpty() ? predictors : own, List.of(), categories));
    String words =
        Stream.concat(
                steps.stream().map(step -> step.step().inWords()).distinct(), Stream.of("linear"))
            .collect(Collectors.joining(", "));
    return new Member(
        words,
        new Regression(
            selecting.plus(simpler), new Linear(regression.linear().intercepts(), coefficients)));
  }

  /** Gives the predictors that are not among the chosen ones the coefficient 0. */
  private static double[] spread(double[] coefficients, int[] chosen, int predictors) {
    int levels = coefficients.length - chosen.length;
    double[] all = new double[predictors + levels];
    for (int j = 0; j < chosen.length; j++) {
      all[chosen[j]] = coefficients[j];
    }
    System.arraycopy(coefficients, chosen.length, all, predictors, levels);
    return all;
  }
}
