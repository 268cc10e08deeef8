package io.ppls.source;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.avro.FileFormat;
import io.ppls.error.JobException;
import io.ppls.spec.NamedOptions;
import io.ppls.table.cells.Dialect;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks what a job or a flag says about a file's format. */
public final class Dialects {
  private static final Map<String, Character> DELIMITERS =
      Map.of("comma", ',', "semicolon", ';', "tab", '\t', "\\t", '\t', "space", ' ', "pipe", '|');
  private static final Map<String, Character> DECIMALS =
      Map.of("point", '.', ".", '.', "comma", ',', ",", ',');

  private Dialects() {}

  public static Dialect of(@Nullable FileFormat format) {
    if (format == null) {
      return Dialect.DETECTED;
    }
    NamedOptions.refuseAll(format.getOptions(), "format.options", INVALID_DATA);
    return new Dialect(
        format.getDelimiter() == null ? null : delimiter(format.getDelimiter()),
        format.getDecimal() == null ? null : decimal(format.getDecimal()),
        format.getEncoding() == null ? null : encoding(format.getEncoding()),
        format.getHeaderLine(),
        format.getSheet(),
        Boolean.TRUE.equals(format.getNumberDuplicates()),
        Boolean.TRUE.equals(format.getTransposed()),
        Boolean.TRUE.equals(format.getNoHeader()));
  }

  private static char delimiter(String name) {
    Character named = DELIMITERS.get(name.toLowerCase(Locale.ROOT));
    if (named == null && (name.length() != 1 || "\"#\r\n".contains(name))) {
      throw new JobException(
          INVALID_DATA,
          "The delimiter is %s. Use comma, semicolon, tab, space, pipe, or one character.",
          quote(name));
    }
    return named != null ? named : name.charAt(0);
  }

  private static char decimal(String name) {
    Character mark = DECIMALS.get(name.toLowerCase(Locale.ROOT));
    if (mark == null) {
      throw new JobException(
          INVALID_DATA, "The decimal mark is %s. Use point or comma.", quote(name));
    }
    return mark;
  }

  private static Charset encoding(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw new JobException(
          INVALID_DATA,
          "There is no encoding %s. Use a name like UTF-8, windows-1251 or Shift_JIS.",
          quote(name));
    }
  }
}
