package io.ppls.spec;

import static io.ppls.error.Names.quote;

import io.ppls.avro.Warning;
import io.ppls.engine.ErrorGrid;
import io.ppls.error.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;

/**
 * What a user should know before trusting a model. The codes are published, so they never change.
 */
public final class Warnings {
  private Warnings() {}

  static Warning componentsCapped(int asked, int most) {
    return warning(
        "COMPONENTS_CAPPED",
        "maxComponents is %d, but this data and method allow only %d.",
        asked,
        most);
  }

  static Warning rowsDropped(int dropped, int rows) {
    return warning(
        "ROWS_DROPPED", "%d of %d rows have missing values and were left out.", dropped, rows);
  }

  public static Warning fileNote(String note) {
    return new Warning("FILE_NOTE", note);
  }

  public static Warning diagnosticsOmitted(int bytes) {
    return warning(
        "DIAGNOSTICS_OMITTED",
        "The whole result has %,d bytes, more than its topic accepts, so scores, loadings and per-row output were left out. The model predicts as usual.",
        bytes);
  }

  public static List<Warning> aboutChoice(CheckedSpec spec, ErrorGrid grid, ErrorGrid.Cell choice) {
    List<Warning> warnings = new ArrayList<>();
    for (int r = 0; r < grid.variances().length; r++) {
      if (grid.variances()[r] == 0) {
        warnings.add(
            warning(
                "CONSTANT_RESPONSE",
                "Response %s has the same value in every row, so the model predicts that value.",
                quote(spec.data().responseNames().get(r))));
      }
    }
    if (grid.baselineScore() == 0) {
      return warnings;
    }
    if (grid.baselineScore() <= grid.leastScore()) {
      warnings.add(
          warning(
              "MEAN_IS_BEST",
              "Predicting the mean does as well as every model tried. Do not rely on this model; check the columns, or try another basis."));
    }
    int components = spec.settings().components();
    if (choice.components() == components && components < spec.mostComponents()) {
      warnings.add(
          warning(
              "COMPONENTS_AT_EDGE",
              "The best model has the most components tried (%d). More may do better: raise maxComponents.",
              components));
    }
    DoubleSummaryStatistics range = Arrays.stream(grid.lambdas()).summaryStatistics();
    double lambda = grid.lambdas()[choice.lambdaIndex()];
    // Nothing lies below zero, so that is no edge.
    if (range.getMin() < range.getMax()
        && lambda > 0
        && (lambda == range.getMax() || lambda == range.getMin())) {
      boolean top = lambda == range.getMax();
      warnings.add(
          warning(
              "LAMBDA_AT_EDGE",
              "The best lambda (%s) is the %s tried. A %s one may do better: extend penalty.lambdas.",
              Numbers.brief(lambda),
              top ? "largest" : "smallest",
              top ? "larger" : "smaller"));
    }
    return warnings;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static Warning warning(String code, String format, Object... arguments) {
    return new Warning(code, String.format(Locale.ROOT, format, arguments));
  }
}
