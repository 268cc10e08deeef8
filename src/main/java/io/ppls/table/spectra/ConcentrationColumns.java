package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.ReadLimits;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Makes a column of each concentration that some spectra have, all in one unit. */
final class ConcentrationColumns {
  /** Each unit of a mass fraction, as the power of ten that it stands for. */
  private static final Map<String, Integer> FRACTIONS =
      Map.ofEntries(
          Map.entry("g/g", 0),
          Map.entry("kg/kg", 0),
          Map.entry("%", -2),
          Map.entry("g/100g", -2),
          Map.entry("g/kg", -3),
          Map.entry("mg/g", -3),
          Map.entry("‰", -3),
          Map.entry("mg/100g", -5),
          Map.entry("mg/kg", -6),
          Map.entry("ug/g", -6),
          Map.entry("ppm", -6),
          Map.entry("ug/kg", -9),
          Map.entry("ppb", -9));

  private ConcentrationColumns() {}

  /**
   * Returns each column's name with one cell for each spectrum. A column in units that cannot be
   * converted is refused if it is expected, and otherwise left out.
   */
  static Map<String, String[]> of(
      List<Spectrum> spectra, List<String> expected, ReadLimits limits, List<String> notes) {
    Map<String, Map<Integer, Concentration>> byName = new LinkedHashMap<>();
    for (int row = 0; row < spectra.size(); row++) {
      for (Concentration entry : spectra.get(row).concentrations()) {
        Concentration earlier =
            byName.computeIfAbsent(entry.name(), name -> new LinkedHashMap<>()).put(row, entry);
        if (earlier != null && !earlier.equals(entry)) {
          throw new JobException(
              INVALID_DATA,
              "##CONCENTRATIONS of %s gives %s twice, as %s and %s. Remove or rename one.",
              spectra.get(row).origin(),
              quote(entry.name()),
              quote(earlier.value()),
              quote(entry.value()));
        }
      }
    }
    limits.requireColumns(byName.size());
    Map<String, String[]> columns = new LinkedHashMap<>();
    byName.forEach(
        (name, entries) -> {
          limits.reserve(8L * spectra.size());
          List<String> units = unitsByUse(entries.values());
          if (units.size() > 1
              && !units.stream().map(ConcentrationColumns::key).allMatch(FRACTIONS::containsKey)) {
            String fault =
                "%s is given in units that cannot be converted into each other: %s"
                    .formatted(quote(name), Names.some(units));
            if (new ColumnNames(List.of(name)).countOf(expected) > 0) {
              throw new JobException(INVALID_DATA, "%s. Give it in one unit.", fault);
            }
            notes.add(fault + ". It was left out.");
          } else {
            columns.put(name, cells(name, entries, units, spectra, notes));
          }
        });
    return columns;
  }

  private static String[] cells(
      String name,
      Map<Integer, Concentration> entries,
      List<String> units,
      List<Spectrum> spectra,
      List<String> notes) {
    String[] cells = new String[spectra.size()];
    Arrays.fill(cells, "");
    List<String> converted = new ArrayList<>();
    List<String> withoutUnit = new ArrayList<>();
    entries.forEach(
        (row, entry) -> {
          cells[row] = entry.value();
          double value = Cells.number(entry.value());
          if (!Double.isFinite(value) || units.isEmpty()) {
            return;
          }
          if (key(entry.unit()).isEmpty()) {
            withoutUnit.add(spectra.get(row).origin());
          } else if (!key(entry.unit()).equals(key(units.get(0)))) {
            cells[row] =
                BigDecimal.valueOf(value)
                    .scaleByPowerOfTen(power(entry.unit()) - power(units.get(0)))
                    .toPlainString();
            converted.add(spectra.get(row).origin());
          }
        });
    if (!converted.isEmpty()) {
      notes.add(
          "The units of %s differ, so it was converted from %s to %s in %s."
              .formatted(
                  quote(name),
                  Names.some(units.subList(1, units.size())),
                  quote(units.get(0)),
                  Names.firstOf(converted, Names.LISTED, ", ")));
    }
    if (!withoutUnit.isEmpty()) {
      notes.add(
          "%s has no unit in %s, and was taken to be in %s like the others."
              .formatted(
                  quote(name),
                  Names.firstOf(withoutUnit, Names.LISTED, ", "),
                  quote(units.get(0))));
    }
    return cells;
  }

  /** Lists the distinct units of the entries that are numbers, the commonest first. */
  private static List<String> unitsByUse(Collection<Concentration> entries) {
    return entries.stream()
        .filter(entry -> Cells.isNumber(entry.value()) && !key(entry.unit()).isEmpty())
        .map(Concentration::unit)
        .collect(
            Collectors.groupingBy(
                ConcentrationColumns::key, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .sorted(Comparator.comparingInt(same -> -same.size()))
        .map(same -> same.get(0))
        .toList();
  }

  private static int power(String unit) {
    return Objects.requireNonNull(FRACTIONS.get(key(unit)));
  }

  /** Gives one key to the spellings of a unit. Short ones keep their case, as M is not m. */
  private static String key(String unit) {
    String plain = unit.replaceAll("[\\s()?]", "").replaceAll("[µμ]", "u");
    String key = plain.length() <= 2 ? plain : plain.toLowerCase(Locale.ROOT);
    return key.matches("percent|pct|%(w/w|m/m|wt)|(wt\\.?|w/w|mass)%") ? "%" : key;
  }
}
