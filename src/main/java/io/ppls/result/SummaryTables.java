package io.ppls.result;

import static io.ppls.error.Numbers.brief;

import io.ppls.error.Numbers;
import io.ppls.learner.Choice;
import io.ppls.selection.Assessment;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.RmseInterval;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A result's figures as people see them. Each table starts with its header, or is empty. */
public record SummaryTables(Result result) {
  private static final String CONFIDENCE = "95% confidence";

  /** The held-out errors. */
  public List<List<String>> errors() {
    if (result.assessment().isEmpty()) {
      return List.of();
    }
    Assessment found = result.assessment().get();
    Optional<ClassTables> classes = ClassTables.ofValidation(result);
    if (classes.isPresent()) {
      return classes
          .get()
          .overall(
              Numbers.count(classes.get().errors().rows(), "held-out row") + kindOfErrors(),
              found.plainRmse());
    }
    List<Column<Integer>> columns = new ArrayList<>();
    columns.add(new Column<>("response", result.responses()::get));
    columns.add(
        new Column<>(nameOfRmse(/* withoutSuspects= */ false), r -> brief(found.rmse()[r])));
    if (found.confidence().isPresent()) {
      columns.add(new Column<>(CONFIDENCE, r -> limits(found.interval(r))));
    }
    columns.add(new Column<>("Q2", r -> String.format(Locale.ROOT, "%.4f", found.q2()[r])));
    columns.add(new Column<>("bias", r -> brief(found.bias()[r], 2)));
    double[] without = result.suspects().rmseWithout();
    if (without.length > 0) {
      columns.add(new Column<>("RMSE without suspects", r -> brief(without[r])));
    }
    if (found.plainRmse().length > 0) {
      columns.add(new Column<>("RMSE of plain PLS", r -> brief(found.plainRmse()[r])));
    }
    columns.add(new Column<>("RMSE of the mean", r -> brief(found.baselineRmse(r))));
    return table(responses(), columns);
  }

  public List<List<String>> confusion() {
    return ClassTables.ofValidation(result).map(ClassTables::confusion).orElse(List.of());
  }

  public List<List<String>> testConfusion() {
    return ClassTables.ofTest(result).map(ClassTables::confusion).orElse(List.of());
  }

  public List<List<String>> test() {
    Optional<ClassTables> classes = ClassTables.ofTest(result);
    if (classes.isPresent()) {
      return classes
          .get()
          .overall(Numbers.count(classes.get().errors().rows(), "test row"), new double[0]);
    }
    List<TestOutcome.OfResponse> tests =
        result.test().map(TestOutcome::responses).orElse(List.of());
    List<Column<TestOutcome.OfResponse>> columns = new ArrayList<>();
    columns.add(new Column<>("response", TestOutcome.OfResponse::name));
    columns.add(new Column<>("test rows", of -> Integer.toString(of.errors().rows())));
    if (tests.stream().anyMatch(of -> of.errors().effectiveSize() < of.errors().rows())) {
      columns.add(new Column<>("count as", of -> figure(of.errors().effectiveSize(), 3)));
    }
    columns.addAll(
        List.of(
            new Column<>("RMSEP", of -> brief(of.errors().rmsep())),
            new Column<>(CONFIDENCE, of -> limits(of.errors().interval())),
            new Column<>(
                nameOfRmse(!result.suspects().setAside().isEmpty()),
                of -> figure(of.validationRmse(), 4)),
            new Column<>("bias", of -> brief(of.errors().bias(), 2)),
            new Column<>("p of bias", of -> figure(of.errors().biasP(), 2)),
            new Column<>("SEP", of -> figure(of.errors().sep(), 4)),
            new Column<>("slope", of -> figure(of.errors().slope(), 4)),
            new Column<>("intercept", of -> figure(of.errors().intercept(), 4)),
            new Column<>("R2", of -> figure(of.errors().r2(), 4)),
            new Column<>("RPD", of -> figure(of.errors().rpd(), 3)),
            new Column<>(
                "in 90% interval",
                of -> Double.isNaN(of.coverage()) ? "NA" : Math.round(100 * of.coverage()) + "%")));
    return table(tests, columns);
  }

  /** One table for each response of a blend, or one for all classes. */
  public List<List<List<String>>> members(int most) {
    if (!result.choice().isBlend()) {
      return List.of();
    }
    boolean listed = result.origin().spec().getCandidates() != null;
    ResultDescription description = new ResultDescription(result);
    return result
        .calibration()
        .variables()
        .classes()
        .map(
            classes ->
                List.of(
                    members(
                        classes.column(), description.candidatesOfAll(listed), 0, listed, most)))
        .orElseGet(
            () ->
                responses().stream()
                    .map(
                        r ->
                            members(
                                result.responses().get(r),
                                description.candidates(r, listed),
                                r,
                                listed,
                                most))
                    .toList());
  }

  /** Lists every candidate if the user named them, and otherwise the heaviest members. */
  private static List<List<String>> members(
      String name, List<Choice.Candidate> all, int response, boolean listed, int most) {
    String heading = listed ? "candidates" : all.size() > most ? "heaviest members" : "members";
    return table(
        listed ? all : all.subList(0, Math.min(most, all.size())),
        List.of(
            new Column<>(heading + " for " + name, Choice.Candidate::name),
            new Column<>("weight", of -> brief(of.weights()[response], 2)),
            new Column<>("inner RMSE (optimistic)", of -> brief(of.rmse()[response]))));
  }

  /** Gives each lambda's best cell, if there was more than one lambda. */
  public List<List<String>> lambdas() {
    return result
        .assessment()
        .map(Assessment::grid)
        .filter(grid -> grid.lambdas().length > 1)
        .map(this::lambdas)
        .orElse(List.of());
  }

  public List<List<String>> correction() {
    return result
        .calibration()
        .correction()
        .map(
            lines ->
                table(
                    responses(),
                    List.of(
                        new Column<>("response", result.responses()::get),
                        new Column<>("first fit's prediction times", r -> brief(lines.slopes()[r])),
                        new Column<>("plus", r -> brief(lines.intercepts()[r])))))
        .orElse(List.of());
  }

  private List<List<String>> lambdas(ErrorGrid grid) {
    IntFunction<List<Double>> scores = l -> Doubles.list(grid.scores()[l]);
    return table(
        IntStream.range(0, grid.lambdas().length).boxed().toList(),
        List.of(
            new Column<>("lambda", l -> brief(grid.lambdas()[l])),
            new Column<>(
                "best components",
                l ->
                    Integer.toString(
                        scores.apply(l).indexOf(Collections.min(scores.apply(l))) + 1)),
            new Column<>("error / var(y)", l -> brief(Collections.min(scores.apply(l)))),
            new Column<>(
                "", l -> grid.lambdas()[l] == result.choice().lambda() ? "selected" : "")));
  }

  private String nameOfRmse(boolean withoutSuspects) {
    return "RMSECV" + kindOfErrors() + (withoutSuspects ? " without suspects" : "");
  }

  /** Errors that chose the model must not be mistaken for those that did not. */
  private String kindOfErrors() {
    return result
        .assessment()
        .map(found -> found.isNested() ? " (nested)" : found.isOptimistic() ? " (optimistic)" : "")
        .orElse("");
  }

  private static String limits(Optional<RmseInterval> interval) {
    return interval.map(RmseInterval::inWords).orElse("NA");
  }

  private record Column<T>(String heading, Function<T, String> cell) {}

  private static <T> List<List<String>> table(List<T> items, List<Column<T>> columns) {
    Stream<List<String>> rows =
        items.stream()
            .map(item -> columns.stream().map(column -> column.cell.apply(item)).toList());
    return items.isEmpty()
        ? List.of()
        : Stream.concat(Stream.of(columns.stream().map(Column::heading).toList()), rows).toList();
  }

  private List<Integer> responses() {
    return IntStream.range(0, result.responses().size()).boxed().toList();
  }

  private static String figure(double value, int digits) {
    return Double.isFinite(value) ? brief(value, digits) : "NA";
  }
}
