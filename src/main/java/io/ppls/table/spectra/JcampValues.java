package io.ppls.table.spectra;

import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import java.util.List;

/**
 * Decodes (X++(Y..Y)): each line is a position and then values, written out (AFFN, PAC), with a
 * letter for sign and first digit (SQZ), as differences (DIF), or with repeat counts (DUP).
 */
final class JcampValues {
  private static final String SQUEEZED = "ihgfedcba@ABCDEFGHI";
  private static final String DIFFERENCES = "rqponmlkj%JKLMNOPQR";
  private static final String REPEATS = "STUVWXYZs";

  private final double[] axis;
  private final double axisFactor;
  private final double[] values;
  private int count;
  private double difference;
  private boolean afterDifference;

  private JcampBlock.Text line = new JcampBlock.Text(0, "");
  private int at;

  /** The array of values is filled with one for each point of the axis. */
  JcampValues(double[] axis, double axisFactor, double[] values) {
    this.axis = axis;
    this.axisFactor = axisFactor;
    this.values = values;
  }

  void read(List<JcampBlock.Text> lines) {
    for (JcampBlock.Text next : lines) {
      line = next;
      at = 0;
      readLine();
    }
    JcampBlock.requireAll(count, values.length);
  }

  private void readLine() {
    // A line that ends in a difference is followed by its last value again, as a check.
    boolean check = afterDifference;
    requirePosition(plainNumber(), check ? count - 1 : count);
    for (boolean first = true; skipSeparators(); first = false) {
      char lead = line.text().charAt(at);
      if (REPEATS.indexOf(lead) >= 0 && !first) {
        for (double left = compressedNumber(REPEATS.indexOf(lead) + 1); left > 1; left--) {
          add(last() + (afterDifference ? difference : 0));
        }
      } else if (DIFFERENCES.indexOf(lead) >= 0 && count > 0) {
        difference = compressedNumber(DIFFERENCES.indexOf(lead) - 9);
        afterDifference = true;
        add(last() + difference);
      } else {
        double value =
            SQUEEZED.indexOf(lead) >= 0
                ? compressedNumber(SQUEEZED.indexOf(lead) - 9)
                : plainNumber();
        afterDifference = false;
        if (!first || !check) {
          add(value);
        } else if (Math.abs(value - last()) > 1e-9 * Math.abs(value) && !isClosingZero(value)) {
          throw damaged("does not start with the value that the line before ends with");
        }
      }
    }
  }

  /** Programs round the position, and some are a point off, so only a misplaced line is refused. */
  private void requirePosition(double written, int point) {
    double slack = 2 * Math.abs(axis[1] - axis[0]) + Math.abs(axisFactor);
    if (point < axis.length && Math.abs(written * axisFactor - axis[point]) > slack) {
      String found = Numbers.brief(written * axisFactor, 8);
      throw damaged("starts at X = " + found + " instead of " + Numbers.brief(axis[point], 8));
    }
  }

  /** Some programs write a zero in place of the last check value. */
  private boolean isClosingZero(double value) {
    return value == 0 && count == values.length;
  }

  private double last() {
    return values[count - 1];
  }

  private void add(double value) {
    if (count == values.length) {
      throw damaged("goes past the " + count + " points of ##NPOINTS");
    }
    values[count++] = value;
  }

  private boolean skipSeparators() {
    while (" \t,;".indexOf(peek(0)) >= 0) {
      at++;
    }
    return at < line.text().length();
  }

  private double compressedNumber(int firstDigit) {
    int from = ++at;
    skipDigits();
    return parse(firstDigit + line.text().substring(from, at));
  }

  private double plainNumber() {
    if (peek(0) == '?') {
      at++;
      return Double.NaN;
    }
    int from = at;
    at += isSign(peek(0)) ? 1 : 0;
    skipDigits();
    if (isExponent(from)) {
      at += 2;
      skipDigits();
    }
    if (at == from) {
      throw damaged("holds " + quote(line.text().substring(at)));
    }
    return parse(line.text().substring(from, at));
  }

  /** E and e are also squeezed digits, so an unsigned exponent counts only among plain numbers. */
  private boolean isExponent(int from) {
    if (peek(0) != 'E' && peek(0) != 'e') {
      return false;
    }
    return isSign(peek(1))
        || (Character.isDigit(peek(1))
            && line.text().substring(from, at).contains(".")
            && line.text().matches("[-+\\d.eE]++[\\s,][-+\\d.eE\\s,]*+"));
  }

  private void skipDigits() {
    while ((peek(0) >= '0' && peek(0) <= '9') || peek(0) == '.') {
      at++;
    }
  }

  private double parse(String number) {
    try {
      return Double.parseDouble(number);
    } catch (NumberFormatException e) {
      throw damaged("holds " + quote(number));
    }
  }

  private char peek(int ahead) {
    return at + ahead < line.text().length() ? line.text().charAt(at + ahead) : '\n';
  }

  private static boolean isSign(char c) {
    return c == '+' || c == '-';
  }

  private JobException damaged(String fault) {
    return JcampBlock.damaged("line " + line.line() + " " + fault);
  }
}
