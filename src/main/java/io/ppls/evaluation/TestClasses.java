package io.ppls.evaluation;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.data.Classes;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import io.ppls.selection.ClassErrors;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The test rows that have both a known class and probabilities. */
record TestClasses(Classes classes, List<TestSet.Row> rows, int skipped) {
  private static final int MOST_UNKNOWN = 200;

  /** Empty for a model of numbers. */
  static Optional<TestClasses> of(TestSet set) {
    return set.classes()
        .map(
            classes ->
                new TestClasses(classes, set.usable(0), set.rows().size() - set.usable(0).size()));
  }

  private Stream<String> labels() {
    return rows.stream().map(row -> row.sample().observedClass());
  }

  /** A row's indicators. All are 0 for a class that the model lacks, and NaN without a class. */
  static double[] indicators(Classes classes, String label) {
    int own = classes.labels().indexOf(label);
    if (own < 0) {
      requireNoOtherSpelling(classes, label);
    }
    return Vectors.of(classes.count(), k -> label.isEmpty() ? Double.NaN : k == own ? 1 : 0);
  }

  Optional<ClassErrors> errors() {
    if (rows.isEmpty()) {
      return Optional.empty();
    }
    List<String> all = Stream.concat(classes.labels().stream(), unknown().stream()).toList();
    return Optional.of(
        ClassErrors.of(
            all,
            labels().mapToInt(all::indexOf).toArray(),
            rows.stream().map(TestSet.Row::predicted).toArray(double[][]::new),
            TestSet.weights(rows)));
  }

  List<FitWarning> warnings() {
    Set<String> unknown = new TreeSet<>(unknown());
    Set<String> seen = labels().collect(Collectors.toSet());
    List<String> untested =
        classes.labels().stream().filter(label -> !seen.contains(label)).toList();
    return Stream.of(
            FitWarning.when(
                skipped > 0 && !rows.isEmpty(),
                "TEST_ROWS",
                "%d of %d test rows lack a value that the test of %s needs, and were skipped.",
                skipped,
                skipped + rows.size(),
                quote(classes.column())),
            FitWarning.when(
                !rows.isEmpty() && !untested.isEmpty(),
                "TEST_ROWS",
                "No test row is of the class %s, so the test does not show how often the model finds it.",
                Names.some(untested)),
            FitWarning.when(
                !unknown.isEmpty(),
                "TEST_ROWS",
                "The model was not trained on the class %s, so it gets all those test rows (%d) wrong, and the figures count them. Add such samples to the fit; until then, only their novelty can flag them.",
                Names.some(List.copyOf(unknown)),
                labels().filter(unknown::contains).count()))
        .flatMap(Optional::stream)
        .toList();
  }

  private List<String> unknown() {
    List<String> unknown =
        labels().distinct().filter(label -> !classes.labels().contains(label)).sorted().toList();
    if (unknown.size() > MOST_UNKNOWN) {
      throw new JobException(
          INVALID_DATA,
          "Column %s has %d classes that the model was not trained on, such as %s. Check that it is the right column.",
          quote(classes.column()),
          unknown.size(),
          quote(unknown.get(0)));
    }
    return unknown;
  }

  private static void requireNoOtherSpelling(Classes classes, String label) {
    for (String known : classes.labels()) {
      if (Classes.key(known).equals(Classes.key(label))) {
        throw new JobException(
            INVALID_DATA,
            "Column %s has the class %s, which the model spells %s. Spell it as the model does.",
            quote(classes.column()),
            quote(label),
            quote(known));
      }
    }
  }
}
