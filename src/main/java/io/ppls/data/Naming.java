package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the names of a series say about it: whether their numbers are positions such as wavelengths,
 * or only tell a plant's instruments apart. The Python package has the same rules in _axes.py.
 *
 * @param pattern the names without their numbers, as in {@link NumberedName#pattern}
 */
public record Naming(Series series, String pattern) {
  /** Few plants have this many instruments of one kind, and most spectra have more points. */
  static final int LONG = 64;

  private static final int MOST_TAGS = 300;

  /** This is in nanometres, but wavenumbers are seldom lower either. */
  private static final double SHORTEST_WAVELENGTH = 150;

  private static final Pattern NANOMETRES = word("nm|wl|wavelengths?");
  private static final Pattern WAVENUMBERS = word("cm\\W{0,2}1|1/cm|wn|wavenumbers?");
  private static final Pattern SPECTRAL =
      word(
          "[uµμ]m|wave[a-z]*|wvl?|lambda|λ|bands?|pixel|px|spc|spec|spectr[a-z]*|[nm]?ir|nirs|ftir|[sv]wir|vnir|vis|uv|raman|xrf|nmr|ppm|m.?z|amu|k?ev|abs|absorbance|refl?|reflectance");

  /** Instruments' codes, such as TT or FIC, and then words. AT is a code only at the start. */
  private static final Pattern PROCESS =
      word(
          "(?!at)[tpfla]d?(?:[tiec]|i[ct]|rc|c?v)|^at|[szwjv][ti]|xmeas|xmv|tag|tray|stage|zone|temp|temperature|pressure|flow|level");

  private static final Pattern LAG = word("lag|lagged");

  /** Names that programs give to any column. T and P are left out, as they stand for quantities. */
  private static final Pattern NEUTRAL =
      word("[a-oq-su-z]|var|variable|col|column|feat|feature|unnamed|ch|chan|channel|bin");

  /** A number alone, or after a letter that stands for absorbance and the like, or that R adds. */
  private static final Pattern BARE = Pattern.compile("[xarw]?\\P{L}*");

  /** Takes the names that the series was found among. */
  public static Naming of(Series series, List<String> names) {
    List<String> ofLast =
        NumberedName.readings(names.get(series.columns()[series.size() - 1])).stream()
            .map(NumberedName::pattern)
            .toList();
    return new Naming(
        series,
        NumberedName.readings(names.get(series.columns()[0])).stream()
            .filter(reading -> reading.number() == series.positions()[0])
            .map(NumberedName::pattern)
            .filter(ofLast::contains)
            .findFirst()
            .orElseThrow());
  }

  /** The series among these names whose numbers could be wavelengths. */
  public static List<Naming> axes(List<String> names) {
    return Series.among(names).stream()
        .map(series -> of(series, names))
        .filter(Naming::givesPositions)
        .toList();
  }

  /** Whether a pattern is that of a process variable, such as TT101, tray_3 or flow_lag2. */
  public static boolean isOfProcess(String pattern) {
    return LAG.matcher(pattern).find() || (PROCESS.matcher(pattern).find() && !isSpectral(pattern));
  }

  /** Whether the numbers could be wavelengths, unlike those of x1, x2 or TT101, TT102. */
  public boolean givesPositions() {
    return !series.counts() && !isTags();
  }

  /** Whether one is in nanometres and the other in wavenumbers. */
  public boolean differsInUnit(Naming other) {
    return (has(NANOMETRES) && other.has(WAVENUMBERS))
        || (has(WAVENUMBERS) && other.has(NANOMETRES));
  }

  /** Whether the columns are separate measurements, however closely they follow each other. */
  boolean isTags() {
    if (isOfProcess(pattern)) {
      return has(LAG) || series.size() < (isConsecutive() && !series.counts() ? MOST_TAGS : LONG);
    }
    if (!isWhole() || isSpectral() || series.size() >= LONG) {
      return false;
    }
    if (series.counts()) {
      return isConsecutive() && !isBare() && !has(NEUTRAL);
    }
    boolean isLow = least() < SHORTEST_WAVELENGTH;
    return isBare() ? isConsecutive() && isLow : isConsecutive() || isLow;
  }

  /** Whether only a spectrum would have such names, so that its values may be as noisy as any. */
  boolean provesSpectrum() {
    boolean numbersColumns = series.counts() && least() < 10;
    if (!isSpectral() && (!isBare() || numbersColumns)) {
      return false;
    }
    long signs =
        Stream.of(!isWhole(), isEven(), series.size() >= LONG, isSpectral() && !isConsecutive())
            .filter(sign -> sign)
            .count();
    return signs >= 2;
  }

  /** Whether the names have a word or a unit of spectroscopy. */
  boolean isSpectral() {
    return isSpectral(pattern);
  }

  private static boolean isSpectral(String pattern) {
    return Stream.of(NANOMETRES, WAVENUMBERS, SPECTRAL)
        .anyMatch(words -> words.matcher(pattern).find());
  }

  private boolean has(Pattern words) {
    return words.matcher(pattern).find();
  }

  private boolean isBare() {
    return BARE.matcher(pattern).matches();
  }

  private double least() {
    return Math.min(series.positions()[0], series.positions()[series.size() - 1]);
  }

  private boolean isWhole() {
    return Arrays.stream(series.positions()).allMatch(position -> position == Math.rint(position));
  }

  private boolean isConsecutive() {
    return 2 * Arrays.stream(steps()).filter(step -> step == 1).count() >= series.size();
  }

  /** Whether nine steps in ten are about as long as the one before. */
  private boolean isEven() {
    double[] steps = steps();
    return IntStream.range(1, steps.length)
            .filter(i -> Math.abs(steps[i] - steps[i - 1]) < 0.2 * steps[i])
            .count()
        >= 0.9 * (steps.length - 1);
  }

  private double[] steps() {
    double[] positions = series.positions();
    return Vectors.of(positions.length - 1, i -> Math.abs(positions[i + 1] - positions[i]));
  }

  private static Pattern word(String alternatives) {
    return Pattern.compile("(?<![a-z])(?:" + alternatives + ")(?![a-z])");
  }
}
