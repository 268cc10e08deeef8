package io.ppls.result;

import static io.ppls.error.Numbers.brief;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Candidate;
import io.ppls.avro.Correction;
import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.TestFigures;
import io.ppls.avro.Validation;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A result's figures as people see them. Each table starts with its header, or is empty. */
public record SummaryTables(FitResult result) {
  /** The held-out errors. */
  public List<List<String>> errors() {
    Validation validation = result.getValidation();
    if (validation == null) {
      return List.of();
    }
    Selected selected = requireNonNull(result.getSelected());
    List<Column<Integer>> columns = new ArrayList<>();
    columns.add(new Column<>("response", responses()::get));
    columns.add(
        new Column<>(
            result.getAssessment() == null ? "RMSECV" : "RMSE",
            r -> brief(selected.getRmse().get(r))));
    columns.add(
        new Column<>("Q2", r -> String.format(Locale.ROOT, "%.4f", selected.getQ2().get(r))));
    columns.add(new Column<>("bias", r -> brief(selected.getBias().get(r), 2)));
    Optional.ofNullable(result.getAssessment())
        .ifPresent(
            assessment ->
                columns.add(
                    new Column<>(
                        "RMSE of plain PLS", r -> brief(assessment.getPlainRmse().get(r)))));
    columns.add(
        new Column<>(
            "RMSE of the mean", r -> brief(Math.sqrt(validation.getBaselineMse().get(r)))));
    return table(positions(), columns);
  }

  public List<List<String>> test() {
    return table(
        requireNonNullElse(result.getTest(), List.<TestFigures>of()),
        List.of(
            new Column<>("response", TestFigures::getName),
            new Column<>("test rows", of -> Integer.toString(of.getN())),
            new Column<>("RMSEP", of -> brief(of.getRmsep())),
            new Column<>("validation", of -> figure(of.getValidationRmse(), 4)),
            new Column<>("bias", of -> brief(of.getBias(), 2)),
            new Column<>("p of bias", of -> figure(of.getBiasP(), 2)),
            new Column<>("SEP", of -> figure(of.getSep(), 4)),
            new Column<>("slope", of -> figure(of.getSlope(), 4)),
            new Column<>("intercept", of -> figure(of.getIntercept(), 4)),
            new Column<>("R2", of -> figure(of.getR2(), 4)),
            new Column<>("RPD", of -> figure(of.getRpd(), 3)),
            new Column<>(
                "in 90% interval",
                of -> of.getCoverage() == null ? "NA" : Math.round(100 * of.getCoverage()) + "%")));
  }

  /** All of a user's own candidates, and else up to so many of the blend's, the heaviest first. */
  public List<List<String>> members(int response, int most) {
    ResultDescription description = new ResultDescription(result);
    boolean listed = description.spec().getCandidates() != null;
    List<Candidate> all = description.candidates(response, listed);
    String heading = listed ? "candidates" : all.size() > most ? "heaviest members" : "members";
    return table(
        listed ? all : all.subList(0, Math.min(most, all.size())),
        List.of(
            new Column<>(heading + " for " + responses().get(response), Candidate::getName),
            new Column<>("weight", of -> brief(of.getWeights().get(response), 2)),
            new Column<>("inner RMSE", of -> brief(of.getRmse().get(response)))));
  }

  public List<List<String>> correction() {
    Correction correction = requireNonNull(result.getModel()).getCorrection();
    return correction == null
        ? List.of()
        : table(
            positions(),
            List.of(
                new Column<>("response", responses()::get),
                new Column<>(
                    "first fit's prediction times", r -> brief(correction.getSlopes().get(r))),
                new Column<>("plus", r -> brief(correction.getIntercepts().get(r)))));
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

  private List<String> responses() {
    return requireNonNull(result.getModel()).getResponses();
  }

  private List<Integer> positions() {
    return IntStream.range(0, responses().size()).boxed().toList();
  }

  private static String figure(@Nullable Double value, int digits) {
    return value == null ? "NA" : brief(value, digits);
  }
}
