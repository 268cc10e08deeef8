package io.ppls.table.matlab;

import io.ppls.table.cells.ReadLimits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.Char;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Opaque;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;
import us.hebi.matlab.mat.types.Struct;

/**
 * Lists the variables of a MAT-file that could be part of a table, with those inside structures.
 */
final class MatVariables {
  private final List<Variable> usable = new ArrayList<>();
  private final List<String> unreadable = new ArrayList<>();

  MatVariables(InputStream file, ReadLimits limits) throws IOException {
    byte[] image = MatImage.of(file, limits);
    try {
      Mat5Reader reader =
          Mat5.newReader(Sources.wrap(image))
              .setBufferAllocator(new OnHeap())
              .disableSubsystemProcessing();
      for (MatFile.Entry entry : reader.readMat().getEntries()) {
        // MATLAB keeps its objects' contents in a variable without a name.
        if (!entry.getName().isEmpty()) {
          add(entry.getName(), entry.getValue());
        }
      }
    } catch (IOException | RuntimeException e) {
      throw MatImage.damaged();
    }
  }

  List<Variable> usable() {
    return usable;
  }

  /** Names the tables, strings and other objects, and the complex, sparse and many-way arrays. */
  List<String> unreadable() {
    return unreadable;
  }

  private void add(String name, Array array) {
    if (array instanceof Opaque) {
      unreadable.add(name);
    } else if (array instanceof Struct struct && struct.getNumElements() == 1) {
      if (struct.getFieldNames().containsAll(List.of("data", "label", "axisscale"))) {
        addDataSet(name, struct);
      } else {
        struct.getFieldNames().forEach(field -> add(name + "." + field, struct.get(field)));
      }
    } else if (array.getNumElements() != 0) {
      plain(name, array).ifPresentOrElse(usable::add, () -> unreadable.add(name));
    }
  }

  /**
   * Eigenvector's DataSet object keeps the labels and axes of its rows and columns in cell arrays.
   */
  private void addDataSet(String name, Struct set) {
    Optional<Variable> data = plain(name, set.get("data"));
    if (data.isEmpty()) {
      unreadable.add(name);
      return;
    }
    Variable values = data.get();
    List<String> columnNames =
        Stream.of("axisscale", "label")
            .flatMap(field -> cellOf(set, field, 1, name).stream())
            .filter(names -> names.isVector() && names.size() == values.columns())
            .findFirst()
            .map(Variable::values)
            .orElse(List.of());
    cellOf(set, "label", 0, name + ".label").ifPresent(usable::add);
    usable.add(
        new Variable(
            name, values.rows(), values.columns(), values.isText(), values.cells(), columnNames));
  }

  private static Optional<Variable> cellOf(Struct set, String field, int index, String name) {
    return set.<Array>get(field) instanceof Cell cells && index < cells.getNumElements()
        ? plain(name, cells.get(index))
        : Optional.empty();
  }

  private static Optional<Variable> plain(String name, Array array) {
    if (array instanceof Opaque
        || array instanceof Sparse
        || array.getNumDimensions() > 2
        || array.getNumElements() == 0) {
      return Optional.empty();
    }
    int rows = array.getNumRows();
    if (array instanceof Matrix matrix && !matrix.isComplex()) {
      return Optional.of(
          new Variable(
              name,
              rows,
              matrix.getNumCols(),
              false,
              (row, column) -> number(matrix, row, column),
              List.of()));
    }
    if (array instanceof Char text) {
      return Optional.of(
          texts(name, rows, IntStream.range(0, rows).mapToObj(text::getRow).toList()));
    }
    if (array instanceof Cell cells && (rows == 1 || cells.getNumCols() == 1)) {
      List<String> texts =
          IntStream.range(0, cells.getNumElements())
              .mapToObj(i -> single(cells.get(i)))
              .flatMap(Optional::stream)
              .toList();
      return texts.size() == cells.getNumElements()
          ? Optional.of(texts(name, rows, texts))
          : Optional.empty();
    }
    return Optional.empty();
  }

  /** The text or the number in one cell of a cell array. */
  private static Optional<String> single(Array cell) {
    if (cell instanceof Char || cell instanceof Matrix) {
      return cell.getNumElements() == 0
          ? Optional.of("")
          : plain("", cell).filter(one -> one.size() == 1).map(one -> one.cells().at(0, 0));
    }
    return Optional.empty();
  }

  private static Variable texts(String name, int rows, List<String> texts) {
    return new Variable(
        name,
        rows,
        texts.size() / rows,
        true,
        (row, column) -> texts.get(row + column).trim(),
        List.of());
  }

  private static String number(Matrix matrix, int row, int column) {
    double value = matrix.getDouble(row, column);
    if (value == (long) value) {
      return Long.toString(matrix.getLong(row, column));
    }
    return matrix.getType() == MatlabType.Single
        ? Float.toString((float) value)
        : Double.toString(value);
  }

  /** The library's own buffers lie outside the heap, where no limit of memory would see them. */
  private static final class OnHeap implements BufferAllocator {
    @Override
    public ByteBuffer allocate(int bytes) {
      return ByteBuffer.allocate(bytes);
    }

    @Override
    public void release(ByteBuffer buffer) {}
  }
}
