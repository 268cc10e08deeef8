package io.ppls.linalg;

import static io.ppls.linalg.Kernels.KERNELS;
import static io.ppls.linalg.Kernels.TILE_ROWS;

import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Computes c += a * b in tiles, which are the small blocks of c that fit the registers. A panel,
 * one tile's width of b, is packed to stay in the L1 cache while a block of a streams from L2.
 */
final class TiledProduct {
  /** How b is stored. */
  enum Layout {
    PLAIN,
    TRANSPOSED,
    /** Already cut into panels by {@link #panels}. */
    PACKED
  }

  private static final int TILE_COLUMNS = KERNELS.tileColumns();
  private static final int PANEL_DEPTH = 256;
  private static final int BLOCK_ROWS = 40 * TILE_ROWS;
  private static final double TASK_WORK = 1.5e6;

  private final double[][] a;
  private final double[][] b;
  private final Layout layout;
  private final int depth;
  private final double[][] c;
  private final int columns;

  TiledProduct(double[][] a, double[][] b, Layout layout, int depth, double[][] c) {
    this.a = a;
    this.b = b;
    this.layout = layout;
    this.depth = depth;
    this.c = c;
    this.columns = c[0].length;
  }

  /** All panels of a square matrix, in the order of their use. */
  static double[][] panels(double[][] b) {
    TiledProduct square = new TiledProduct(b, b, Layout.PLAIN, b.length, b);
    List<double[]> panels = new ArrayList<>();
    for (int from = 0; from < b.length; from += PANEL_DEPTH) {
      int length = Math.min(PANEL_DEPTH, b.length - from);
      for (int column = 0; column < b.length; column += TILE_COLUMNS) {
        panels.add(square.panel(from, length, column, new double[length * TILE_COLUMNS]));
      }
    }
    return panels.toArray(double[][]::new);
  }

  void add(Compute compute) {
    run(/* upperOnly= */ false, compute);
  }

  /** Skips the tiles below the diagonal, and leaves that part of c undefined. */
  void addUpper(Compute compute) {
    run(/* upperOnly= */ true, compute);
  }

  private void run(boolean upperOnly, Compute compute) {

    Ranges blocks = Ranges.ofSize((a.length + TILE_ROWS - 1) / TILE_ROWS, BLOCK_ROWS / TILE_ROWS);
    double blockWork = (double) a.length / blocks.count() * columns * depth;
    int wanted =
        Math.min((Ranges.MOST_TASKS + blocks.count() - 1) / blocks.count(), panelsAcross());
    int shares = Integer.highestOneBit((int) Math.max(1, Math.min(wanted, blockWork / TASK_WORK)));
    Ranges runs = new Ranges(panelsAcross(), shares);
    compute.forEach(
        blocks.count() * shares,
        task -> {
          int firstRow = blocks.start(task / shares) * TILE_ROWS;
          int endRow = Math.min(a.length, blocks.end(task / shares) * TILE_ROWS);
          // Start at the right, where an upper triangle has the most work.
          int run = shares - 1 - task % shares;
          addBlock(
              firstRow,
              endRow,
              runs.start(run) * TILE_COLUMNS,
              runs.end(run) * TILE_COLUMNS,
              upperOnly,
              compute);
        });
  }

  private void addBlock(
      int firstRow,
      int endRow,
      int firstColumn,
      int endColumn,
      boolean upperOnly,
      Compute compute) {
    double[] room =
        new double[layout == Layout.PACKED ? 0 : Math.min(depth, PANEL_DEPTH) * TILE_COLUMNS];
    double[][] edge = Matrices.zeros(TILE_ROWS, TILE_COLUMNS);
    for (int from = 0; from < depth; from += PANEL_DEPTH) {
      int length = Math.min(PANEL_DEPTH, depth - from);
      for (int column = firstColumn; column < endColumn; column += TILE_COLUMNS) {
        int end = upperOnly ? Math.min(endRow, column + TILE_COLUMNS) : endRow;
        double[] panel = firstRow < end ? panel(from, length, column, room) : room;
        for (int row = firstRow; row < end; row += TILE_ROWS) {
          if (row + TILE_ROWS <= a.length && column + TILE_COLUMNS <= columns) {
            KERNELS.addTile(a, row, from, panel, length, c, row, column);
          } else {
            KERNELS.addTile(a, row, from, panel, length, edge, 0, 0);
            drain(edge, row, column);
          }
        }
      }
      compute.checkpoint();
    }
  }

  /** Columns past the edge keep stale values; their products are never used. */
  private double[] panel(int from, int length, int column, double[] panel) {
    if (layout == Layout.PACKED) {
      return b[from / PANEL_DEPTH * panelsAcross() + column / TILE_COLUMNS];
    }
    int width = Math.min(TILE_COLUMNS, columns - column);
    if (layout == Layout.TRANSPOSED) {
      packTransposed(from, length, column, width, panel);
    } else if (width == TILE_COLUMNS) {
      KERNELS.pack(b, from, column, length, panel);
    } else {
      for (int k = 0; k < length; k++) {
        System.arraycopy(b[from + k], column, panel, k * TILE_COLUMNS, width);
      }
    }
    return panel;
  }

  private int panelsAcross() {
    return (columns + TILE_COLUMNS - 1) / TILE_COLUMNS;
  }

  /** Reads four rows at a time; every tile's width is a multiple of four. */
  private void packTransposed(int from, int length, int column, int width, double[] panel) {
    int last = column + width - 1;
    for (int j = 0; j < width; j += 4) {
      double[] row0 = b[column + j];
      double[] row1 = b[Math.min(column + j + 1, last)];
      double[] row2 = b[Math.min(column + j + 2, last)];
      double[] row3 = b[Math.min(column + j + 3, last)];
      for (int k = from, at = j; k < from + length; k++, at += TILE_COLUMNS) {
        panel[at] = row0[k];
        panel[at + 1] = row1[k];
        panel[at + 2] = row2[k];
        panel[at + 3] = row3[k];
      }
    }
  }

  private void drain(double[][] edge, int row, int column) {
    int width = Math.min(TILE_COLUMNS, columns - column);
    for (int i = 0; i < TILE_ROWS; i++) {
      if (row + i < a.length) {
        KERNELS.addScaled(1, edge[i], 0, c[row + i], column, width);
      }
      Arrays.fill(edge[i], 0);
    }
  }
}
