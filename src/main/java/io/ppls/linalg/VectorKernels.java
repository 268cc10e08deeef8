package io.ppls.linalg;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** Fused multiply-adds at the processor's preferred width. */
final class VectorKernels implements Kernels {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();
  private static final VectorShuffle<Double> SWAP_1 = swap(1);
  private static final VectorShuffle<Double> SWAP_2 = swap(2);
  private static final VectorShuffle<Double> SWAP_4 = swap(4);

  /** Without hardware FMA the API emulates it, hundreds of times slower than plain loops. */
  static boolean isAccelerated() {
    boolean impliesFma = LANES == 8 || "aarch64".equals(System.getProperty("os.arch"));
    return LANES >= 2 && LANES <= 8 && (impliesFma || usesFma());
  }

  @Override
  public String name() {
    return "vector (" + SPECIES.vectorBitSize() + " bits)";
  }

  @Override
  public double dot(double[] x, int xFrom, double[] y, int yFrom, int length) {
    DoubleVector even = DoubleVector.zero(SPECIES);
    DoubleVector odd = even;
    int i = 0;
    for (; i <= length - 2 * LANES; i += 2 * LANES) {
      even = load(x, xFrom + i).fma(load(y, yFrom + i), even);
      odd = load(x, xFrom + i + LANES).fma(load(y, yFrom + i + LANES), odd);
    }
    if (i <= length - LANES) {
      even = load(x, xFrom + i).fma(load(y, yFrom + i), even);
      i += LANES;
    }
    // Not reduceLanes: its order is unspecified, and changes when the JIT compiles it.
    DoubleVector sums = even.add(odd);
    if (LANES > 4) {
      sums = sums.add(sums.rearrange(SWAP_4));
    }
    if (LANES > 2) {
      sums = sums.add(sums.rearrange(SWAP_2));
    }
    double sum = sums.add(sums.rearrange(SWAP_1)).lane(0);
    for (; i < length; i++) {
      sum += x[xFrom + i] * y[yFrom + i];
    }
    return sum;
  }

  @Override
  public void addScaled(double factor, double[] x, int xFrom, double[] y, int yFrom, int length) {
    DoubleVector factors = DoubleVector.broadcast(SPECIES, factor);
    int i = 0;
    for (; i <= length - LANES; i += LANES) {
      load(x, xFrom + i).fma(factors, load(y, yFrom + i)).intoArray(y, yFrom + i);
    }
    for (; i < length; i++) {
      y[yFrom + i] = Math.fma(x[xFrom + i], factor, y[yFrom + i]);
    }
  }

  @Override
  public int tileColumns() {
    return 2 * LANES;
  }

  /** Written out, because the twelve sums stay in registers only as local variables. */
  @Override
  public void addTile(
      double[][] a,
      int aRow,
      int aColumn,
      double[] panel,
      int depth,
      double[][] c,
      int cRow,
      int cColumn) {
    int last = a.length - 1;
    double[] a0 = a[aRow];
    double[] a1 = a[Math.min(aRow + 1, last)];
    double[] a2 = a[Math.min(aRow + 2, last)];
    double[] a3 = a[Math.min(aRow + 3, last)];
    double[] a4 = a[Math.min(aRow + 4, last)];
    double[] a5 = a[Math.min(aRow + 5, last)];
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector left0 = zero, left1 = zero, left2 = zero, left3 = zero, left4 = zero, left5 = zero;
    DoubleVector right0 = zero,
        right1 = zero,
        right2 = zero,
        right3 = zero,
        right4 = zero,
        right5 = zero;
    for (int k = aColumn, at = 0; k < aColumn + depth; k++, at += 2 * LANES) {
      DoubleVector left = load(panel, at);
      DoubleVector right = load(panel, at + LANES);
      DoubleVector value = DoubleVector.broadcast(SPECIES, a0[k]);
      left0 = value.fma(left, left0);
      right0 = value.fma(right, right0);
      value = DoubleVector.broadcast(SPECIES, a1[k]);
      left1 = value.fma(left, left1);
      right1 = value.fma(right, right1);
      value = DoubleVector.broadcast(SPECIES, a2[k]);
      left2 = value.fma(left, left2);
      right2 = value.fma(right, right2);
      value = DoubleVector.broadcast(SPECIES, a3[k]);
      left3 = value.fma(left, left3);
      right3 = value.fma(right, right3);
      value = DoubleVector.broadcast(SPECIES, a4[k]);
      left4 = value.fma(left, left4);
      right4 = value.fma(right, right4);
      value = DoubleVector.broadcast(SPECIES, a5[k]);
      left5 = value.fma(left, left5);
      right5 = value.fma(right, right5);
    }
    addTo(c[cRow], cColumn, left0, right0);
    addTo(c[cRow + 1], cColumn, left1, right1);
    addTo(c[cRow + 2], cColumn, left2, right2);
    addTo(c[cRow + 3], cColumn, left3, right3);
    addTo(c[cRow + 4], cColumn, left4, right4);
    addTo(c[cRow + 5], cColumn, left5, right5);
  }

  private static void addTo(double[] row, int column, DoubleVector left, DoubleVector right) {
    load(row, column).add(left).intoArray(row, column);
    load(row, column + LANES).add(right).intoArray(row, column + LANES);
  }

  private static DoubleVector load(double[] values, int from) {
    return DoubleVector.fromArray(SPECIES, values, from);
  }

  private static VectorShuffle<Double> swap(int distance) {
    return VectorShuffle.fromOp(SPECIES, lane -> (lane ^ distance) % LANES);
  }

  private static boolean usesFma() {
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue());
    } catch (IllegalArgumentException notHotSpot) {
      return false;
    }
  }
}
