package io.ppls.table.cells;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import java.io.IOException;
import java.io.Reader;

/**
 * The start of a text, read ahead to find its layout.
 *
 * @param rest gives what follows it
 * @param isWhole whether the text has ended
 */
public record TextHead(String text, Reader rest, boolean isWhole) {
  static final int CHUNK = 1 << 14;
  private static final int LONGEST = 1 << 24;

  /** Reads until several chunks have held a line end, to get past a wide file's titles. */
  public static TextHead of(Reader text, ReadLimits limits) throws IOException {
    return new TextHead("", text, false).readOn(CHUNK, 4, limits);
  }

  /** Reads on to the end, or until it has the given number of characters. */
  public TextHead extended(int length, ReadLimits limits) throws IOException {
    return isWhole ? this : readOn(length, 0, limits);
  }

  /** Splits the whole text, the head and the rest, into cells. */
  public Lines lines(Dialect dialect, ReadLimits limits) throws IOException {
    return Delimiters.split(this, dialect.delimiter(), limits);
  }

  /** Refuses a file with zero bytes, unless they only pad its lines or follow its end. */
  public void requireText() {
    String start = text.substring(0, Math.min(text.length(), 1024)).stripTrailing();
    boolean hasControls = start.chars().anyMatch(c -> c > 0 && c < '\t');
    if (start.replaceAll(hasControls ? "\0++$" : "(?m)\0++ *+$", "").indexOf(0) >= 0) {
      throw new JobException(
          INVALID_DATA,
          "The file is neither text nor an .xlsx workbook. Save it as CSV, or name its --encoding.");
    }
  }

  private TextHead readOn(int length, int chunksWithLineEnds, ReadLimits limits)
      throws IOException {
    StringBuilder head = new StringBuilder(text);
    char[] chunk = new char[CHUNK];
    int missing = chunksWithLineEnds;
    while (head.length() < LONGEST && (head.length() < length || missing > 0)) {
      int count = rest.read(chunk);
      if (count < 0) {
        return new TextHead(head.toString(), rest, true);
      }
      limits.reserve(12L * count);
      String piece = new String(chunk, 0, count);
      missing -= piece.indexOf('\n') >= 0 || piece.indexOf('\r') >= 0 ? 1 : 0;
      head.append(piece);
    }
    return new TextHead(head.toString(), rest, false);
  }
}
