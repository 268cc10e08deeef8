package io.ppls.linalg;

import static jdk.incubator.vector.DoubleVector.fromArray;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * Fused multiply-adds at the processor's preferred width. No vector is passed to or from a method
 * of ours: wherever the JIT declined to inline that method, the vector would be boxed on the heap.
 * A second width anywhere in the JVM has the same effect on Java 17.
 */
final class VectorKernels implements Kernels {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;

  private static final int LANES = SPECIES.length();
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
      even = fromArray(SPECIES, x, xFrom + i).fma(fromArray(SPECIES, y, yFrom + i), even);
      odd =
          fromArray(SPECIES, x, xFrom + i + LANES)
              .fma(fromArray(SPECIES, y, yFrom + i + LANES), odd);
    }
    if (i <= length - LANES) {
      even = fromArray(SPECIES, x, xFrom + i).fma(fromArray(SPECIES, y, yFrom + i), even);
      i += LANES;
    }
    // The order of reduceLanes is unspecified, and changes when the JIT compiles it.
    DoubleVector sums = even.add(odd);
    if (LANES > 4) {
      sums = sums.add(sums.rearrange(SWAP_4));
    }
    if (LANES > 2) {
      sums = sums.add(sums.rearrange(SWAP_2));
    }
    double sum = sums.lane(0) + sums.lane(1);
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
      fromArray(SPECIES, x, xFrom + i)
          .fma(factors, fromArray(SPECIES, y, yFrom + i))
          .intoArray(y, yFrom + i);
    }
    for (; i < length; i++) {
      y[yFrom + i] = Math.fma(x[xFrom + i], factor, y[yFrom + i]);
    }
  }

  @Override
  public void scaleAndShift(double factor, double amount, double[] x) {
    DoubleVector factors = DoubleVector.broadcast(SPECIES, factor);
    DoubleVector amounts = DoubleVector.broadcast(SPECIES, amount);
    int i = 0;
    for (; i <= x.length - LANES; i += LANES) {
      fromArray(SPECIES, x, i).fma(factors, amounts).intoArray(x, i);
    }
    for (; i < x.length; i++) {
      x[i] = factor * x[i] + amount;
    }
  }

  @Override
  public void dots4(double[][] rows, int first, double[] x, double[] out, int at) {
    double[] row0 = rows[first];
    double[] row1 = rows[first + 1];
    double[] row2 = rows[first + 2];
    double[] row3 = rows[first + 3];
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector sums0 = zero, sums1 = zero, sums2 = zero, sums3 = zero;
    int length = row0.length;
    int i = 0;
    for (; i <= length - LANES; i += LANES) {
      DoubleVector values = fromArray(SPECIES, x, i);
      sums0 = values.fma(fromArray(SPECIES, row0, i), sums0);
      sums1 = values.fma(fromArray(SPECIES, row1, i), sums1);
      sums2 = values.fma(fromArray(SPECIES, row2, i), sums2);
      sums3 = values.fma(fromArray(SPECIES, row3, i), sums3);
    }
    if (LANES > 4) {
      sums0 = sums0.add(sums0.rearrange(SWAP_4));
      sums1 = sums1.add(sums1.rearrange(SWAP_4));
      sums2 = sums2.add(sums2.rearrange(SWAP_4));
      sums3 = sums3.add(sums3.rearrange(SWAP_4));
    }
    if (LANES > 2) {
      sums0 = sums0.add(sums0.rearrange(SWAP_2));
      sums1 = sums1.add(sums1.rearrange(SWAP_2));
      sums2 = sums2.add(sums2.rearrange(SWAP_2));
      sums3 = sums3.add(sums3.rearrange(SWAP_2));
    }
    double sum0 = sums0.lane(0) + sums0.lane(1);
    double sum1 = sums1.lane(0) + sums1.lane(1);
    double sum2 = sums2.lane(0) + sums2.lane(1);
    double sum3 = sums3.lane(0) + sums3.lane(1);
    for (; i < length; i++) {
      sum0 += x[i] * row0[i];
      sum1 += x[i] * row1[i];
      sum2 += x[i] * row2[i];
      sum3 += x[i] * row3[i];
    }
    out[at] = sum0;
    out[at + 1] = sum1;
    out[at + 2] = sum2;
    out[at + 3] = sum3;
  }

  @Override
  public void addScaled4(double[] factors, int at, double[][] rows, int first, double[] y) {
    double[] row0 = rows[first];
    double[] row1 = rows[first + 1];
    double[] row2 = rows[first + 2];
    double[] row3 = rows[first + 3];
    DoubleVector factor0 = DoubleVector.broadcast(SPECIES, factors[at]);
    DoubleVector factor1 = DoubleVector.broadcast(SPECIES, factors[at + 1]);
    DoubleVector factor2 = DoubleVector.broadcast(SPECIES, factors[at + 2]);
    DoubleVector factor3 = DoubleVector.broadcast(SPECIES, factors[at + 3]);
    int length = row0.length;
    int i = 0;
    for (; i <= length - LANES; i += LANES) {
      DoubleVector sum = factor0.fma(fromArray(SPECIES, row0, i), fromArray(SPECIES, y, i));
      sum = factor1.fma(fromArray(SPECIES, row1, i), sum);
      sum = factor2.fma(fromArray(SPECIES, row2, i), sum);
      factor3.fma(fromArray(SPECIES, row3, i), sum).intoArray(y, i);
    }
    for (; i < length; i++) {
      y[i] +=
          (factors[at] * row0[i] + factors[at + 1] * row1[i])
              + (factors[at + 2] * row2[i] + factors[at + 3] * row3[i]);
    }
  }

  @Override
  public int tileColumns() {
    return 2 * LANES;
  }

  @Override
  public void pack(double[][] b, int row, int column, int depth, double[] panel) {
    for (int k = 0; k < depth; k++) {
      double[] source = b[row + k];
      fromArray(SPECIES, source, column).intoArray(panel, 2 * k * LANES);
      fromArray(SPECIES, source, column + LANES).intoArray(panel, (2 * k + 1) * LANES);
    }
  }

  /** This is written out because the twelve sums stay in registers only as local variables. */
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
      DoubleVector left = fromArray(SPECIES, panel, at);
      DoubleVector right = fromArray(SPECIES, panel, at + LANES);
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
    double[] out = c[cRow];
    left0.add(fromArray(SPECIES, out, cColumn)).intoArray(out, cColumn);
    right0.add(fromArray(SPECIES, out, cColumn + LANES)).intoArray(out, cColumn + LANES);
    out = c[cRow + 1];
    left1.add(fromArray(SPECIES, out, cColumn)).intoArray(out, cColumn);
    right1.add(fromArray(SPECIES, out, cColumn + LANES)).intoArray(out, cColumn + LANES);
    out = c[cRow + 2];
    left2.add(fromArray(SPECIES, out, cColumn)).intoArray(out, cColumn);
    right2.add(fromArray(SPECIES, out, cColumn + LANES)).intoArray(out, cColumn + LANES);
    out = c[cRow + 3];
    left3.add(fromArray(SPECIES, out, cColumn)).intoArray(out, cColumn);
    right3.add(fromArray(SPECIES, out, cColumn + LANES)).intoArray(out, cColumn + LANES);
    out = c[cRow + 4];
    left4.add(fromArray(SPECIES, out, cColumn)).intoArray(out, cColumn);
    right4.add(fromArray(SPECIES, out, cColumn + LANES)).intoArray(out, cColumn + LANES);
    out = c[cRow + 5];
    left5.add(fromArray(SPECIES, out, cColumn)).intoArray(out, cColumn);
    right5.add(fromArray(SPECIES, out, cColumn + LANES)).intoArray(out, cColumn + LANES);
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
