package io.ppls.table.spectra;

import java.util.List;

/**
 * One spectrum with an axis of its own, in the order of its file.
 *
 * @param label empty if the file gives the spectrum no name
 * @param origin what to call it in a message
 */
record Spectrum(
    String label,
    String origin,
    double[] axis,
    double[] values,
    Units units,
    List<Concentration> concentrations) {
  Spectrum named(String newLabel, String newOrigin) {
    return new Spectrum(newLabel, newOrigin, axis, values, units, concentrations);
  }

  Spectrum withPoints(double[] newAxis, double[] newValues) {
    return new Spectrum(label, origin, newAxis, newValues, units, concentrations);
  }
}
