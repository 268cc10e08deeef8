package io.ppls.testing;

import io.ppls.avro.FitResult;
import io.ppls.prediction.Predictor;
import io.ppls.records.CalibrationRecords;

/** Opens the model in a result. */
public final class Models {
  private Models() {}

  public static Predictor predictor(FitResult result) {
    return new Predictor(CalibrationRecords.read(result));
  }
}
