package io.ppls.table.cells;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The trimmed cells of one line. Readers reuse one instance, to avoid a string for each cell. */
public final class Line {
  private long number;

  private int row;

  char[] text = new char[256];
  private int[] ends = new int[32];
  private int count;

  public void clear(long lineNumber) {
    number = lineNumber;
    count = 0;
  }

  public void add(String cell, ReadLimits limits) {
    add(cell.toCharArray(), 0, cell.length(), limits);
  }

  public void add(Line other, int cell, ReadLimits limits) {
    int from = other.isEmpty(cell) ? 0 : other.start(cell);
    add(other.text, from, other.isEmpty(cell) ? 0 : other.end(cell) - from, limits);
  }

  public void add(char[] source, int offset, int length, ReadLimits limits) {
    int from = offset;
    int to = offset + length;
    while (from < to && isSpace(source[from])) {
      from++;
    }
    while (from < to && isSpace(source[to - 1])) {
      to--;
    }
    int start = start(count);
    if (count == ends.length) {
      limits.requireColumns(count);
      limits.reserve(8L * count);
      ends = Arrays.copyOf(ends, 2 * count + 1);
    }
    if (start + to - from > text.length) {
      limits.reserve(4L * (start + to - from));
      text = Arrays.copyOf(text, Math.toIntExact(2L * (start + to - from)));
    }
    System.arraycopy(source, from, text, start, to - from);
    ends[count++] = start + to - from;
  }

  /** Returns the line's number in the file, from 1. */
  public long number() {
    return number;
  }

  /** Returns the number among the file's samples, from 1, once the line is handed out as a row. */
  public int row() {
    return row;
  }

  public void setRow(int row) {
    this.row = row;
  }

  public int count() {
    return count;
  }

  int start(int cell) {
    return cell == 0 ? 0 : ends[cell - 1];
  }

  int end(int cell) {
    return ends[cell];
  }

  /** A cell past the end of the line is empty too. */
  public boolean isEmpty(int cell) {
    return cell >= count || start(cell) == end(cell);
  }

  public String cell(int cell) {
    return isEmpty(cell) ? "" : new String(text, start(cell), end(cell) - start(cell));
  }

  public List<String> cells() {
    return IntStream.range(0, count).mapToObj(this::cell).toList();
  }

  boolean isBlank() {
    return start(count) == 0;
  }

  /** Counts the cells, without any empty ones at the end. */
  public int width() {
    int width = count;
    while (width > 0 && isEmpty(width - 1)) {
      width--;
    }
    return width;
  }

  public int filled() {
    int filled = 0;
    for (int cell = 0; cell < count; cell++) {
      filled += isEmpty(cell) ? 0 : 1;
    }
    return filled;
  }

  public boolean isComment() {
    return cell(0).startsWith("#") && !cell(0).startsWith("#N");
  }

  public Line copy(ReadLimits limits) {
    limits.reserve(64 + 4L * count + 2L * start(count));
    Line copy = new Line();
    copy.row = row;
    copy.number = number;
    copy.count = count;
    copy.text = Arrays.copyOf(text, start(count));
    copy.ends = Arrays.copyOf(ends, count);
    return copy;
  }

  /** Includes the no-break, zero-width and control characters that editors leave behind. */
  private static boolean isSpace(char c) {
    return c <= ' '
        || (c >= '\u00A0' && (Character.isSpaceChar(c) || c == '\u200B' || c == '\uFEFF'));
  }
}
