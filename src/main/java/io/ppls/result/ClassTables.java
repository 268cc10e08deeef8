package io.ppls.result;

import io.ppls.data.Classes;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.linalg.Vectors;
import io.ppls.selection.Assessment;
import io.ppls.selection.ClassErrors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The figures of a classification as people see them. Each table starts with its header. */
public record ClassTables(Classes classes, ClassErrors errors) {
  /** The tables of a result's validation, if it has classes and was assessed. */
  public static Optional<ClassTables> ofValidation(Result result) {
    return of(result, result.assessment().flatMap(Assessment::classes));
  }

  public static Optional<ClassTables> ofTest(Result result) {
    return of(result, result.test().flatMap(TestOutcome::classes));
  }

  private static Optional<ClassTables> of(Result result, Optional<ClassErrors> errors) {
    return result
        .calibration()
        .variables()
        .classes()
        .flatMap(classes -> errors.map(found -> new ClassTables(classes, found)));
  }

  /** The model's figures, above those of guessing. Plain PLS's errors may be empty. */
  List<List<String>> overall(String rows, double[] plainRmse) {
    String commonest = classes.likeliestLabel(classes.shares());
    List<List<String>> table = new ArrayList<>();
    table.add(List.of(rows, "accuracy", "balanced accuracy", "Brier score"));
    table.add(figures("the model", errors));
    if (plainRmse.length > 0) {
      table.add(List.of("plain PLS", "", "", Numbers.brief(Vectors.dot(plainRmse, plainRmse), 3)));
    }
    table.add(figures("always guessing " + Names.shorten(commonest), errors.ofGuessing(classes)));
    return table;
  }

  /** One row for each observed class, and one column for each class that the model can give. */
  public List<List<String>> confusion() {
    List<List<String>> table = new ArrayList<>();
    table.add(
        row(
            classes.column(),
            classes.labels().stream().map(label -> "as " + Names.shorten(label)),
            "sensitivity",
            "specificity"));
    for (int k = 0; k < errors.labels().size(); k++) {
      table.add(
          row(
              Names.shorten(errors.labels().get(k)),
              Arrays.stream(errors.confusion()[k], 0, classes.count())
                  .mapToObj(count -> Numbers.brief(count, 9)),
              percent(errors.sensitivity(k)),
              percent(errors.specificity(k))));
    }
    return table;
  }

  /** Only a perfect share reads as 100%. */
  public static String percent(double share) {
    return Double.isNaN(share)
        ? "NA"
        : String.format(Locale.ROOT, "%.1f%%", Math.min(100 * share, share < 1 ? 99.9 : 100));
  }

  private static List<String> figures(String name, ClassErrors of) {
    return List.of(
        name, percent(of.accuracy()), percent(of.balancedAccuracy()), Numbers.brief(of.brier(), 3));
  }

  private static List<String> row(String first, Stream<String> middle, String... last) {
    return Stream.of(Stream.of(first), middle, Stream.of(last)).flatMap(cells -> cells).toList();
  }
}
