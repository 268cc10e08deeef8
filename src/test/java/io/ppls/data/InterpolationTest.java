package io.ppls.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InterpolationTest {
  private static final double[] TARGET = axis(100, 2, 20);

  @Test
  void reproducesCubicsOnUnevenAxesInEitherDirection() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      double step = (trial % 2 == 0 ? 1 : -1) * (0.3 + 3 * random.nextDouble());
      double start = step > 0 ? 90 : 150;
      double[] source =
          Vectors.of((int) Math.abs(60 / step), i -> start + step * (i + random.nextDouble() / 5));
      double[] target = trial % 3 == 0 ? axis(138, -2, 20) : TARGET;
      assertThat(new Interpolation(source, target).apply(cubic(source)))
          .containsExactly(cubic(target), within(1e-9));
    }
  }

  @Test
  void takesTwoPointsFromEachSide() {
    double[] peak = {0, 0, 0, 16, 0, 0, 0, 0};
    assertThat(new Interpolation(axis(0, 1, 8), axis(1.5, 1, 5)).apply(peak))
        .containsExactly(-1, 9, 9, -1, 0);
  }

  @Test
  void keepsAMissingValueNearItsPlace() {
    double[] values = TARGET.clone();
    values[10] = Double.NaN;
    assertThat(new Interpolation(TARGET, TARGET).apply(values)).isEqualTo(values);
    double[] moved = new Interpolation(axis(100.1, 2, 20), TARGET).apply(values);
    assertThat(IntStream.range(0, 20).filter(j -> Double.isNaN(moved[j])))
        .containsExactly(9, 10, 11, 12);
  }

  @Test
  void extrapolatesHalfAStepAlongALineAndNoFurther() {
    double[] values = new double[20];
    values[0] = 2;
    assertThat(new Interpolation(axis(101, 2, 20), TARGET).apply(values)[0]).isEqualTo(3);
    assertThatThrownBy(() -> new Interpolation(axis(101.1, 2, 20), TARGET))
        .hasMessageContainingAll("101.1 to 139.1", "100 to 138");
    assertThatThrownBy(() -> new Interpolation(axis(98.9, 2, 20), TARGET))
        .hasMessageContaining("Nothing is extrapolated");
  }

  @Test
  void refusesAHoleUnlessTheTargetHasItToo() {
    double[] source = without(axis(100.1, 2, 20), 110.1);
    assertThatThrownBy(() -> new Interpolation(source, TARGET))
        .hasMessageContaining("hole between 108.1 and 112.1");
    assertThatThrownBy(() -> new Interpolation(without(axis(100, 1, 40), 110), TARGET))
        .hasMessageContaining("hole between 109 and 111");
    double[] sides = Arrays.stream(source).map(x -> x < 110 ? 1 : 5).toArray();
    assertThat(new Interpolation(source, without(TARGET, 110)).apply(sides))
        .containsExactly(sides, within(1e-12));
  }

  @Test
  void takesRoundedAndChangingStepsForNoHoles() {
    double[] rounded = Arrays.stream(axis(95, 1.1, 50)).map(Math::rint).toArray();
    for (double[] source : new double[][] {rounded, join(axis(95, 0.5, 50), axis(120, 3, 9))}) {
      assertThat(new Interpolation(source, TARGET).apply(source))
          .containsExactly(TARGET, within(1e-9));
    }
  }

  @Test
  void averagesRepeatsAndDoesNotAmplifyAnOffsetBetweenDetectors() {
    assertThat(new Interpolation(new double[] {1, 2, 2, 3}, axis(2, 1, 2)).apply(axis(0, 1, 4)))
        .containsExactly(1.5, 3);
    double[] source = join(axis(99, 2, 15), axis(111.01, 2, 15));
    double[] levels = Vectors.of(30, i -> i < 15 ? 0 : 1);
    assertThat(Arrays.stream(new Interpolation(source, TARGET).apply(levels)))
        .allMatch(value -> value > -0.5 && value < 1.5);
  }

  @Test
  void saysWhetherTheSourceIsCoarser() {
    assertThat(new Interpolation(axis(99, 3, 15), TARGET).isCoarser()).isTrue();
    assertThat(new Interpolation(axis(99, 2.1, 21), TARGET).isCoarser()).isFalse();
    Interpolation finer = new Interpolation(axis(99, 1, 9), axis(100, 2, 3));
    assertThat(finer.isCoarser()).isFalse();
  }

  @Test
  void takesValuesAsTheyAreWhereOneAxisIsTheOtherRounded() {
    double[] exact = axis(798.892, 1.9295, 40);
    double[] values = new Random(1).doubles(40).toArray();
    for (double scale : new double[] {1, 10, 100}) {
      double[] rounded = Arrays.stream(exact).map(x -> Math.rint(scale * x) / scale).toArray();
      assertThat(new Interpolation(rounded, exact).apply(values)).isEqualTo(values);
      assertThat(new Interpolation(exact, rounded).apply(values)).isEqualTo(values);
    }
    // Whole numbers lie as near to every point, but these were measured there.
    assertThat(new Interpolation(axis(798, 1, 80), exact).isRounded()).isFalse();
    assertThat(new Interpolation(axis(99.7, 2.03, 20), TARGET).isRounded()).isFalse();
  }

  @Test
  void namesALongStepThatIsNoHole() {
    double[] thinned = axis(98.5, 2, 22);
    for (double position : axis(110.5, 4, 5)) {
      thinned = without(thinned, position);
    }
    assertThat(new Interpolation(thinned, TARGET).longStep()).contains("between 108.5 and 112.5");
    assertThat(new Interpolation(thinned, axis(100, 2, 4)).longStep()).isEmpty();
    assertThat(new Interpolation(axis(98.5, 2, 22), TARGET).longStep()).isEmpty();
  }

  private static double[] axis(double start, double step, int count) {
    return Vectors.of(count, i -> start + step * i);
  }

  private static double[] without(double[] axis, double position) {
    return Arrays.stream(axis).filter(x -> Math.abs(x - position) > 1e-9).toArray();
  }

  private static double[] join(double[] first, double[] second) {
    return DoubleStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
  }

  private static double[] cubic(double[] axis) {
    return Arrays.stream(axis).map(x -> (x - 105) * (x - 118) * (x - 133) / 1000).toArray();
  }
}
