package io.ppls.preprocessing;

import java.util.Arrays;

/** log10(1 / R), of reflectance or transmittance. In percent, R only shifts the result by 2. */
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
