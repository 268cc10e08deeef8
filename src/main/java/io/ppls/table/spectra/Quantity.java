package io.ppls.table.spectra;

import io.ppls.error.Names;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;

/** What a column of an instrument's export holds, going by its name. The first that fits counts. */
enum Quantity {
  ERROR("\\b(std|stdev|sd|sigma|error|uncertainty)\\b"),
  ABSORBANCE(
      "absorb|absorp|extin[ck]t|optical density|\\b(abs|m?au|od)\\b|\\blog\\b.{0,9}\\b(r|t|refl)|^a$"),
  KUBELKA_MUNK("kubelka"),
  TRANSMITTANCE("transm|% ?tr?\\b|\\bt ?[(\\[]?%|^trans\\b"),
  REFLECTANCE("r[eé]fl[e.]|\\brefl\\b|% ?r\\b|\\br ?[(\\[]?%"),
  /** The sample's own signal, from which a result is computed. */
  TARGET("\\b(target|tgt|sample|probe|scope|raw|subtracted|corrected)\\b"),
  DARK("\\b(dark|dunkel|background)\\b"),
  REFERENCE("\\b(ref|r[eé]f[eé]ren(ce|z)|white)\\b"),
  SIGNAL("\\b(counts?|intensity|signal|dn|rad|irrad|radiance|irradiance)\\b"),
  UNKNOWN("");

  private final Pattern words;

  Quantity(String words) {
    this.words = Pattern.compile(words);
  }

  static Quantity of(String name) {
    String plain = Names.shorten(name).toLowerCase(Locale.ROOT).replace('_', ' ');
    return Arrays.stream(values())
        .filter(each -> each.words.matcher(plain).find())
        .findFirst()
        .orElseThrow();
  }

  /** Tells whether it is computed from the signals of a sample and of a reference. */
  boolean isResult() {
    return this == ABSORBANCE
        || this == KUBELKA_MUNK
        || this == TRANSMITTANCE
        || this == REFLECTANCE;
  }

  /** Tells whether it says nothing about the sample. */
  boolean isAuxiliary() {
    return this == DARK || this == REFERENCE || this == ERROR;
  }
}
