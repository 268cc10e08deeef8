package io.ppls.table.matlab;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.PlainRows;
import io.ppls.table.layout.Rows;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Lays a MAT-file's variables out as a table. One matrix sets the number of samples. Every variable
 * with one row per sample becomes columns, and a vector as long as a matrix is wide names them.
 */
public final class MatTable {
  private static final Pattern NAMES_COLUMNS =
      Pattern.compile("(?i).*(var|col|head|feature|propert).*");

  private final List<Variable> variables;
  private final ColumnNames expected;
  private final Dialect dialect;
  private final List<String> notes = new ArrayList<>();
  private final Set<String> used = new HashSet<>();

  private MatTable(List<Variable> variables, List<String> expected, Dialect dialect) {
    this.variables = variables;
    this.expected = new ColumnNames(expected);
    this.dialect = dialect;
  }

  /** The expected names help to tell responses from axes, and which way the samples run. */
  public static Rows read(
      InputStream file, Dialect dialect, List<String> expected, ReadLimits limits)
      throws IOException {
    MatVariables found = new MatVariables(file, limits);
    String advice =
        found.unreadable().isEmpty()
            ? ""
            : " "
                + Names.some(found.unreadable())
                + " cannot be read: save real matrices of two dimensions and cell arrays of text, or write a table with writetable.";
    if (found.usable().stream().allMatch(Variable::isText)) {
      throw new JobException(
          ErrorCode.INVALID_DATA, "The MATLAB file has no matrix of numbers.%s", advice);
    }
    return new MatTable(found.usable(), expected, dialect).rows(advice, limits);
  }

  private Rows rows(String advice, ReadLimits limits) {
    Variable main = withSamplesInRows(mainVariable());
    limits.requireRows(main.rows());
    limits.requireColumns(main.columns());
    used.add(main.name());
    List<String> mainNames = columnNames(main, "");
    List<Variable> blocks = new ArrayList<>();
    List<String> names = new ArrayList<>();
    // Matrices go first, so that the vectors which name their columns do not become columns too.
    for (Variable other :
        variables.stream().sorted(Comparator.comparing(Variable::isVector)).toList()) {
      Variable block = other.rows() == main.rows() ? other : other.transposed();
      boolean isRival =
          dialect.sheet() != null && !block.isVector() && block.columns() == main.columns();
      if (block.rows() == main.rows()
          && (main.rows() > 1 || block.size() == 1)
          && !isRival
          && used.add(block.name())) {
        limits.requireColumns((long) names.size() + block.columns());
        blocks.add(block);
        List<String> own = columnNames(block, block.name() + "_");
        names.addAll(
            own.equals(mainNames)
                ? own.stream().map(name -> block.name() + "_" + name).toList()
                : own);
      }
    }
    blocks.add(main);
    names.addAll(mainNames);
    List<String> leftOut =
        variables.stream().map(Variable::name).filter(name -> !used.contains(name)).toList();
    notes.add(
        0,
        "Read "
            + Numbers.count(main.rows(), "sample")
            + " from the variables "
            + Names.some(blocks.stream().map(Variable::name).toList())
            + "."
            + (leftOut.isEmpty()
                ? ""
                : " Left out " + Names.some(leftOut) + "; --sheet chooses another matrix.")
            + advice);

    Line line = new Line();
    IntFunction<Line> lineAt =
        row -> {
          limits.checkpoint();
          line.clear(row + 1L);
          for (Variable block : blocks) {
            IntStream.range(0, block.columns())
                .forEach(column -> line.add(block.cells().at(row, column), limits));
          }
          return line;
        };
    Lines lines = Lines.of(main.rows(), lineAt, null);
    return new PlainRows(
        new PlainRows.Heading(names, OptionalInt.empty(), "sample"),
        lines.sample(limits),
        lines,
        Dialect.DETECTED,
        limits,
        notes);
  }

  /**
   * The one that the user named, or else the largest of those that match the responses in length.
   */
  private Variable mainVariable() {
    List<Variable> numeric = variables.stream().filter(variable -> !variable.isText()).toList();
    String wanted = dialect.sheet();
    if (wanted != null) {
      return numeric.stream()
          .filter(variable -> variable.name().equals(wanted))
          .findFirst()
          .orElseThrow(
              () ->
                  new JobException(
                      ErrorCode.INVALID_DATA,
                      "The MATLAB file has no matrix %s. Choose one of %s with --sheet.",
                      Names.quote(wanted),
                      Names.some(numeric.stream().map(Variable::name).toList())));
    }
    return Collections.max(
        numeric,
        Comparator.<Variable, Boolean>comparing(
                variable ->
                    hasResponseOfLength(variable.rows()) || hasResponseOfLength(variable.columns()))
            .thenComparing(variable -> !variable.isNamedLikeAnAxis())
            .thenComparing(Variable::size));
  }

  private Variable withSamplesInRows(Variable main) {
    boolean hasAxisAlongRows =
        hasAxisOfLength(main.rows()) || main.rows() == expected.names().size();
    boolean hasAxisAlongColumns =
        hasAxisOfLength(main.columns()) || main.columns() == expected.names().size();
    if (main.isVector()) {
      boolean isOneSpectrum =
          !hasResponseOfLength(main.size())
              && main.size() > 1
              && (hasAxisAlongRows || hasAxisAlongColumns)
              && !expected.has(main.name());
      return isOneSpectrum == (main.rows() == 1) ? main : main.transposed();
    }
    boolean looksTransposed =
        main.columnNames().isEmpty()
            && !hasResponseOfLength(main.rows())
            && (hasResponseOfLength(main.columns()) || (hasAxisAlongRows && !hasAxisAlongColumns));
    if (looksTransposed && !dialect.transposed()) {
      notes.add("Took each column of " + Names.quote(main.name()) + " as a sample.");
    }
    return looksTransposed || dialect.transposed() ? main.transposed() : main;
  }

  private boolean hasResponseOfLength(int length) {
    return variables.stream()
        .anyMatch(
            variable ->
                variable.isVector() && variable.size() == length && expected.has(variable.name()));
  }

  private boolean hasAxisOfLength(int length) {
    return variables.stream()
        .anyMatch(variable -> variable.size() == length && isSureToName(variable));
  }

  /** Without a vector that names them, the columns are numbered from 1, after the prefix. */
  private List<String> columnNames(Variable block, String prefix) {
    if (!block.columnNames().isEmpty()) {
      return block.columnNames();
    }
    if (block.columns() == 1) {
      return List.of(block.name());
    }
    Optional<Variable> naming =
        variables.stream()
            .filter(
                vector ->
                    vector.isVector()
                        && vector.size() == block.columns()
                        && !vector.name().equals(block.name())
                        && canName(vector, block))
            .max(Comparator.comparing(this::isSureToName));
    naming
        .filter(vector -> used.add(vector.name()))
        .ifPresent(
            vector ->
                notes.add(
                    Names.quote(vector.name())
                        + " names the columns of "
                        + Names.quote(block.name())
                        + "."));
    return naming
        .map(Variable::values)
        .orElse(IntStream.rangeClosed(1, block.columns()).mapToObj(j -> prefix + j).toList());
  }

  /** Beside a square matrix a vector could also be a column, so there it must lie as a row does. */
  private boolean canName(Variable vector, Variable block) {
    boolean isDistinct =
        vector.isText()
            ? Set.copyOf(vector.values()).size() == vector.size()
            : vector.isMonotonic();
    return !expected.has(vector.name())
        && (isSureToName(vector)
            || (isDistinct && (block.rows() != block.columns() || vector.rows() == 1)));
  }

  private boolean isSureToName(Variable vector) {
    return vector.isNamedLikeAnAxis()
        || (vector.isText()
            && (NAMES_COLUMNS.matcher(vector.name()).matches()
                || vector.values().stream().anyMatch(expected::has)));
  }
}
