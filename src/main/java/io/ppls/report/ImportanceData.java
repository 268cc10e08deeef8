package io.ppls.report;

import io.ppls.linalg.Matrices;
import io.ppls.result.Importance;
import io.ppls.result.Result;
import java.util.Map;

/** What report.js draws of the importance of a model's inputs. */
record ImportanceData(Result result) {
  /**
   * A page must not take long. Only curves or kernels on thousands of separate columns exceed it.
   */
  private static final double MOST_WORK = 3e10;

  Map<String, Object> fields() {
    if (Importance.leastWork(result.calibration()) > MOST_WORK) {
      return Map.of("importanceLeftOut", true);
    }
    Importance importance = Importance.of(result);
    int inputs = result.calibration().variables().inputs().size();
    double[][] values = Matrices.zeros(result.responses().size(), inputs);
    for (int i = 0; i < importance.parts().size(); i++) {
      for (int column : importance.parts().get(i).columns()) {
        for (int r = 0; r < values.length; r++) {
          values[r][column] = importance.values()[i][r];
        }
      }
    }
    return Map.of(
        "importance",
        values,
        "importanceRows",
        importance.examples().origin(),
        "meanSpectrum",
        result.calibration().variables().axes().isEmpty()
            ? new double[0]
            : importance.examples().mean());
  }
}
