package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The labelled records between a ##TITLE and its ##END. */
final class JcampBlock {
  /** The text of a line, after its label if it has one. */
  record Text(int line, String text) {}

  /** No instrument has this many points. The limit bounds what a repeat count can expand to. */
  private static final int MOST_POINTS = 1 << 24;

  /** Two numbers may be joined by a third comma, as in 1100,25,0,2955. */
  private static final Pattern TWO_DECIMAL_COMMAS =
      Pattern.compile("(?<![\\d,])(\\d++),(\\d++,-?\\d++),(\\d++)(?!,\\d)");

  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("(?<![\\d,.])(\\d++),(\\d++)(?!,[-\\d]|\\.)");
  private static final Pattern SEPARATORS = Pattern.compile("[\\s,;]+");

  private final Map<String, List<Text>> records = new HashMap<>();

  static JobException damaged(String fault) {
    return new JobException(
        INVALID_DATA, "The JCAMP-DX file is damaged: %s. Export or copy it again.", fault);
  }

  /** Starts a record, and returns the list to which the caller adds its lines. */
  List<Text> start(String label) {
    if (label.equals("CONCENTRATIONS")) {
      return records.computeIfAbsent(label, first -> new ArrayList<>());
    }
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

  Spectrum spectrum(int number, ReadLimits limits, List<String> notes) {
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
    if (!form.startsWith("(X++(Y..Y)") && !form.startsWith("(XY..XY)")) {
      throw new JobException(
          INVALID_DATA,
          "The JCAMP-DX data has the form %s, which is not read. Export it as (X++(Y..Y)), or as CSV.",
          quote(form));
    }
    boolean pairs = form.startsWith("(XY..XY)");
    List<Text> lines =
        lines(table).stream().skip(1).filter(line -> !line.text().isEmpty()).toList();
    try {
      read(lines, pairs, axis, values);
    } catch (JobException fault) {
      // In the standard a comma parts two numbers. Only one reading can give ##NPOINTS of them.
      List<Text> withPoints = lines.stream().map(JcampBlock::withDecimalPoints).toList();
      if (withPoints.equals(lines) || lines.stream().anyMatch(line -> line.text().contains("."))) {
        throw fault;
      }
      read(withPoints, pairs, axis, values);
      JcampFile.noteOnce(
          notes, "Read the commas within the JCAMP-DX data's numbers as decimal marks", ".");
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
        Units.declared(text("XUNITS"), text("YUNITS")),
        lines("CONCENTRATIONS").stream()
            .flatMap(line -> Concentration.read(line, notes).stream())
            .toList());
  }

  private void read(List<Text> lines, boolean pairs, double[] axis, double[] values) {
    if (pairs) {
      readPairs(lines, axis, values);
    } else {
      double first = number("FIRSTX");
      double step = (number("LASTX") - first) / (axis.length - 1);
      Arrays.setAll(axis, i -> first + i * step);
      new JcampValues(axis, factor("XFACTOR"), values).read(lines);
    }
    if (!AxisOrder.isNearlyOrdered(axis)) {
      throw damaged("its X values do not run one way");
    }
  }

  private static Text withDecimalPoints(Text line) {
    String text = TWO_DECIMAL_COMMAS.matcher(line.text()).replaceAll("$1.$2.$3");
    return new Text(line.line(), DECIMAL_COMMA.matcher(text).replaceAll("$1.$2"));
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
