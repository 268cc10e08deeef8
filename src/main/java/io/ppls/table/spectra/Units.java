package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a file says about the units of a spectrum's axis and of its values. */
record Units(Unit axis, Unit values) {
  /**
   * A unit as it was written.
   *
   * @param meaning the same for all spellings; empty if the text names no unit
   */
  record Unit(String written, String meaning) {}

  private static final Pattern WAVENUMBERS =
      Pattern.compile("cm ?\\^?\\(?[-⁻−][1¹]|/ ?cm|wave[ _]?number|wellenzahl|raman");
  private static final Pattern MICROMETRES = Pattern.compile("\\b[uµμ]m\\b|[µμ]m|micro(n|met)");
  private static final Pattern NANOMETRES = Pattern.compile("(?<![a-z])nm\\b|nanomet");
  private static final Pattern RAW_SIGNAL =
      Pattern.compile("\\b(counts|dn|rad|irrad|radiance|irradiance)\\b");

  /** A fraction can exceed 1 by a little, but a percentage is seldom this low throughout. */
  private static final double HIGHEST_FRACTION = 2;

  /** A column's name may be that of a sample, so only known words count as units. */
  static Units ofColumns(String axis, String values) {
    return new Units(new Unit(axis, axisMeaning(axis)), new Unit(values, valueMeaning(values)));
  }

  /** Takes texts that are declared to be units, so that unknown ones are compared as written. */
  static Units declared(String axis, String values) {
    String spelled =
        switch (values.toUpperCase(Locale.ROOT)) {
          case "T" -> "transmittance";
          case "R" -> "reflectance";
          default -> values;
        };
    return new Units(asWritten(axis, axisMeaning(axis)), asWritten(values, valueMeaning(spelled)));
  }

  private static Unit asWritten(String written, String meaning) {
    String letters = written.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d%]", "");
    return new Unit(
        written,
        !meaning.isEmpty() ? meaning : letters.matches("arb.*|au") ? "arbitrary" : letters);
  }

  static String axisMeaning(String text) {
    String plain = text.toLowerCase(Locale.ROOT);
    if (WAVENUMBERS.matcher(plain).find()) {
      return "1/cm";
    }
    return MICROMETRES.matcher(plain).find() ? "um" : NANOMETRES.matcher(plain).find() ? "nm" : "";
  }

  private static String valueMeaning(String text) {
    Quantity quantity = Quantity.of(text);
    if (quantity.isResult()) {
      return quantity.name();
    }
    return RAW_SIGNAL.matcher(text.toLowerCase(Locale.ROOT)).find() ? Quantity.SIGNAL.name() : "";
  }

  /** Refuses spectra whose files name different units. A file that names none fits any. */
  static void requireSame(List<Spectrum> spectra) {
    requireSame(spectra, "axes", Units::axis, each -> each.units().axis.meaning);
    requireSame(spectra, "values", Units::values, each -> each.units().values.meaning);
    requireSame(spectra, "values", Units::values, Units::scale);
  }

  /** A bare "transmittance" may be a percentage too, which only its values can show. */
  private static String scale(Spectrum spectrum) {
    Unit unit = spectrum.units().values;
    if (unit.written.contains("%") || unit.written.toLowerCase(Locale.ROOT).contains("percent")) {
      return "percent";
    }
    boolean fraction =
        !unit.meaning.isEmpty()
            && Arrays.stream(spectrum.values()).noneMatch(value -> value > HIGHEST_FRACTION);
    return fraction ? "fraction" : "";
  }

  private static void requireSame(
      List<Spectrum> spectra,
      String part,
      Function<Units, Unit> unit,
      Function<Spectrum, String> meaning) {
    Map<String, List<Spectrum>> groups =
        spectra.stream()
            .collect(Collectors.groupingBy(meaning, LinkedHashMap::new, Collectors.toList()));
    groups.remove("");
    if (groups.size() > 1) {
      List<String> uses =
          groups.values().stream()
              .sorted(Comparator.comparingInt(List::size))
              .map(
                  group ->
                      Names.quote(unit.apply(group.get(0).units()).written)
                          + " in "
                          + Names.firstOf(
                              group.stream().map(Spectrum::origin).toList(), Names.LISTED, ", "))
              .toList();
      throw new JobException(
          INVALID_DATA,
          "The spectra's %s have different units: %s. Export them all alike, or take some away.",
          part,
          Names.firstOf(uses, 3, "; "));
    }
  }
}
