package io.ppls.records;

import io.ppls.avro.ClassFigures;
import io.ppls.linalg.Vectors;
import io.ppls.prediction.Variables;
import io.ppls.selection.ClassErrors;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The figures of a classification, to their record and back. */
public final class ClassRecords {
  private ClassRecords() {}

  public static ClassFigures write(ClassErrors errors, Variables variables) {
    return new ClassFigures(
        variables.classes().orElseThrow().column(),
        errors.rows(),
        errors.labels(),
        Doubles.lists(errors.confusion()),
        errors.accuracy(),
        errors.balancedAccuracy(),
        errors.brier(),
        perClass(errors, errors::sensitivity),
        perClass(errors, errors::specificity));
  }

  static Optional<ClassErrors> read(@Nullable ClassFigures record, Variables variables) {
    if (record == null) {
      return Optional.empty();
    }
    int count = record.getLabels().size();
    double[][] confusion = Checked.matrix(record.getConfusion(), count, count, "confusion");
    Checked.require(
        variables.classes().filter(classes -> classes.count() <= count).isPresent()
            && Arrays.stream(confusion).anyMatch(row -> Vectors.sum(row) > 0),
        "classes");
    return Optional.of(
        new ClassErrors(record.getLabels(), record.getN(), confusion, record.getBrier()));
  }

  private static List<@Nullable Double> perClass(ClassErrors errors, IntToDoubleFunction figure) {
    return IntStream.range(0, errors.labels().size())
        .<@Nullable Double>mapToObj(k -> Doubles.finite(figure.applyAsDouble(k)))
        .toList();
  }
}
