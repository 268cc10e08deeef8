package io.ppls.preprocessing;

import java.util.Arrays;

/** Converts reflectance or transmittance R to log10(1 / R). Percentages only shift it by 2. */
record Absorbance() implements Preprocessor.Stateless {
  @Override
  public double work() {
    return 300;
  }

  @Override
  public String remedy() {
    return "log(1/R) needs values above 0. Correct it, or remove the step if the data is absorbance already.";
  }

  @Override
  public void apply(double[] row) {
    Arrays.setAll(row, j -> -Math.log10(row[j]));
  }
}
