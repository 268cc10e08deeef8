package io.ppls.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.ludovic.netlib.blas.JavaBLAS;
import io.ppls.linalg.Products;
import io.ppls.plain.Dense;
import io.ppls.pool.Compute;
import io.ppls.pool.ComputePool;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.ojalgo.matrix.store.R064Store;
import org.ojalgo.matrix.store.RawStore;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The matrix product under JMH: ours, ojAlgo's and netlib's, beside OpenBLAS through NumPy. */
@State(Scope.Benchmark)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class ProductBenchmark {
  /** Rows, depth and columns: a square product, and one step of a batch. */
  @Param({"1000x1000x1000", "48x500x500"})
  public String shape;

  private ComputePool pool;
  private int[] sizes;
  private double[][] a;
  private double[][] b;
  private double[][] c;
  private R064Store left;
  private R064Store right;
  private R064Store product;

  static void run() throws RunnerException, IOException {
    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .include(ProductBenchmark.class.getName())
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .run();
    Map<String, JsonNode> openBlas = new HashMap<>();
    for (RunResult result : results) {
      String shape = result.getParams().getParam("shape");
      if (!openBlas.containsKey(shape)) {
        openBlas.put(shape, Peers.ask("product", shape));
      }
      double flops = 2.0 * Arrays.stream(sizes(shape)).asDoubleStream().reduce(1, (x, y) -> x * y);
      double rate = flops * result.getPrimaryResult().getScore() / 1e9;
      double peer = flops / openBlas.get(shape).path("seconds").asDouble() / 1e9;
      System.out.printf(
          "%-15s %-16s %6.1f GFLOP/s, %3.0f%% of OpenBLAS's %.1f%n",
          shape, result.getPrimaryResult().getLabel(), rate, 100 * rate / peer, peer);
    }
  }

  @Setup
  public void fill() {
    Random random = new Random(1);
    pool = new ComputePool(Runtime.getRuntime().availableProcessors());
    sizes = sizes(shape);
    a = Dense.matrix(sizes[0], sizes[1], (i, j) -> random.nextGaussian());
    b = Dense.matrix(sizes[1], sizes[2], (i, j) -> random.nextGaussian());
    c = new double[sizes[0]][sizes[2]];
    left = R064Store.FACTORY.copy(RawStore.wrap(a));
    right = R064Store.FACTORY.copy(RawStore.wrap(b));
    product = R064Store.FACTORY.make(sizes[0], sizes[2]);
  }

  @Benchmark
  public double[][] ppls() {
    return pool.run(this::noStop, this::multiply);
  }

  @Benchmark
  public double[][] pplsOneThread() {
    return multiply(Compute.onCallingThread());
  }

  @Benchmark
  public R064Store ojAlgo() {
    product.fillByMultiplying(left, right);
    return product;
  }

  @Benchmark
  public R064Store netlibOneThread() {
    JavaBLAS.getInstance()
        .dgemm(
            "N",
            "N",
            sizes[0],
            sizes[2],
            sizes[1],
            1,
            left.data,
            sizes[0],
            right.data,
            sizes[1],
            1,
            product.data,
            sizes[0]);
    return product;
  }

  private double[][] multiply(Compute compute) {
    Products.add(a, b, c, compute);
    return c;
  }

  private void noStop() {}

  private static int[] sizes(String shape) {
    return Arrays.stream(shape.split("x")).mapToInt(Integer::parseInt).toArray();
  }
}
