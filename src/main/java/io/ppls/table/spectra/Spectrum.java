package io.ppls.table.spectra;

import java.util.Map;

/**
 * One spectrum with an axis of its own.
 *
 * @param origin what to call it in a message
 * @param unit of the values; empty if the file does not say
 * @param properties other cells of its row, by column name
 */
record Spectrum(
    String label,
    String origin,
    double[] axis,
    double[] values,
    String unit,
    Map<String, String> properties) {
  Spectrum named(String newLabel, String newOrigin) {
    return new Spectrum(newLabel, newOrigin, axis, values, unit, properties);
  }
}
