package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The labelled records between a ##TITLE and its ##END. */
final class JcampBlock {
  /** The text of a line, after its label if it has one. */
  record Text(int line, String text) {}

  /** No instrument has this many points. The limit bounds what a repeat count can expand to. */
  private static final int MOST_POINTS = 1 << 24;

  private static final Pattern CONCENTRATION =
      Pattern.compile("\\(\\s*+(<[^>]*+>|[^,()]*+)\\s*+,([^,()]*+)[,)]");
  private static final Pattern SEPARATORS = Pattern.compile("[\\s,;]+");

  private final Map<String, List<Text>> records = new HashMap<>();

  static JobException damaged(String fault) {
    return new JobException(
        INVALID_DATA, "The JCAMP-DX file is damaged: %s. Export or copy it again.", fault);
  }

  /** Starts a record, and returns the list to which the caller adds its lines. */
  List<Text> start(String label) {
    List<Text> lines = new ArrayList<>();
    if (records.put(label, lines) != null && (label.equals("XYDATA") || label.equals("XYPOINTS"))) {
      throw damaged("one block has ##" + label + " twice");
    }
    return lines;
  }

  boolean has(String label) {
    return records.containsKey(label);
  }

  boolean hasSpectrum() {
    return has("XYDATA") || has("XYPOINTS");
  }

  boolean isLink() {
    return has("BLOCKS") || text("DATATYPE").equalsIgnoreCase("LINK");
  }

  String title() {
    return text("TITLE");
  }

  Spectrum spectrum(int number, ReadLimits limits) {
    double stated = number("NPOINTS");
    limits.requireColumns((long) stated);
    if (stated < 2 || stated > MOST_POINTS || stated != Math.rint(stated)) {
      throw damaged("##NPOINTS is " + quote(text("NPOINTS")));
    }
    int count = (int) stated;
    limits.reserve(256 + 16L * count);
    double[] axis = new double[count];
    double[] values = new double[count];
    String table = has("XYDATA") ? "XYDATA" : "XYPOINTS";
    String form = text(table).replace(" ", "").toUpperCase(Locale.ROOT);
    List<Text> lines =
        lines(table).stream().skip(1).filter(line -> !line.text().isEmpty()).toList();
    if (form.startsWith("(X++(Y..Y)")) {
      double first = number("FIRSTX");
      double step = (number("LASTX") - first) / (count - 1);
      Arrays.setAll(axis, i -> first + i * step);
      new JcampValues(axis, factor("XFACTOR"), values).read(lines);
    } else if (form.startsWith("(XY..XY)")) {
      readPairs(lines, axis, values);
    } else {
      throw new JobException(
          INVALID_DATA,
          "The JCAMP-DX data has the form %s, which is not read. Export it as (X++(Y..Y)), or as CSV.",
          quote(form));
    }
    if (!Axes.isMonotonic(axis) || !Arrays.stream(axis).allMatch(Double::isFinite)) {
      throw damaged("its X values do not run one way");
    }
    double factor = factor("YFACTOR");
    Arrays.setAll(values, i -> values[i] * factor);
    // Computed positions have rounding errors, which would show in the columns' names.
    Arrays.setAll(axis, i -> Double.parseDouble(Numbers.brief(axis[i], 10)));
    return new Spectrum(
        title().isEmpty() ? String.valueOf(number) : title(),
        "block " + number + " (" + quote(title()) + ")",
        axis,
        values,
        text("YUNITS"),
        concentrations());
  }

  private void readPairs(List<Text> lines, double[] axis, double[] values) {
    double factor = factor("XFACTOR");
    int read = 0;
    for (Text line : lines) {
      for (String cell :
          SEPARATORS.splitAsStream(line.text()).filter(part -> !part.isEmpty()).toList()) {
        double value = Cells.number(cell);
        if (Double.isNaN(value) && !cell.equals("?")) {
          throw damaged("line " + line.line() + " holds " + quote(cell));
        }
        if (read == 2 * axis.length) {
          throw damaged("it has more points than ##NPOINTS says");
        }
        if (read % 2 == 0) {
          axis[read / 2] = value * factor;
        } else {
          values[read / 2] = value;
        }
        read++;
      }
    }
    requireAll(read / 2, axis.length);
  }

  static void requireAll(int read, int stated) {
    if (read < stated) {
      throw damaged("it has " + read + " points, but ##NPOINTS says " + stated);
    }
  }

  /** Each concentration is written as (name, value, unit). */
  private Map<String, String> concentrations() {
    Map<String, String> found = new LinkedHashMap<>();
    for (Text line : lines("CONCENTRATIONS")) {
      Matcher entry = CONCENTRATION.matcher(line.text());
      while (entry.find()) {
        String name = entry.group(1).replaceAll("^<|>$", "").strip();
        String value = entry.group(2).strip();
        if (!name.equals("N") || !value.equals("C")) {
          found.put(name, value.equals("?") ? "" : value);
        }
      }
    }
    return found;
  }

  private double factor(String label) {
    double factor = has(label) ? number(label) : 1;
    if (factor == 0) {
      throw damaged("##" + label + " is 0");
    }
    return factor;
  }

  private double number(String label) {
    double value = Cells.number(text(label));
    if (!Double.isFinite(value)) {
      throw damaged("##" + label + (has(label) ? " is " + quote(text(label)) : " is missing"));
    }
    return value;
  }

  private String text(String label) {
    return lines(label).stream()
        .map(Text::text)
        .filter(text -> !text.isEmpty())
        .findFirst()
        .orElse("");
  }

  private List<Text> lines(String label) {
    return records.getOrDefault(label, List.of());
  }
}
