package io.ppls.bench;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.linalg.Vectors;
import io.ppls.table.Table;
import io.ppls.testing.EqualModels;
import io.ppls.testing.Sample;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** How often a comparison and a search for drift raise a false alarm, and how soon a true one. */
final class Monitoring {
  private static final int SEEDS = 400;
  private static final int LATER = 100;
  private static final int ONSET = 50;
  private static final int POINTS = 30;
  private static final double NOISE = 0.01;

  /** Alters the later rows, given the model's true error. */
  private interface Change {
    Sample apply(Sample later, double error, Random random);
  }

  private record Case(Sample later, PplsModel model, double error) {}

  private Monitoring() {}

  static void run() {
    ((Logger) LoggerFactory.getLogger(Ppls.class)).setLevel(Level.ERROR);
    for (EqualModels models : EqualModels.values()) {
      for (int samples : new int[] {10, 20, 50, 200}) {
        System.out.printf(
            "%s, %d samples: %.1f%% rejected, and %.0f%% with errors 1.5 times as large%n",
            models,
            samples,
            100 * models.rejections(samples, 1, 1, 10_000),
            100 * models.rejections(samples, 1, 1.5, 1000));
      }
    }
    List<Case> cases = cases(60, LATER, SEEDS);
    falseAlarms("60 training rows", cases);
    falseAlarms("20 training rows", cases(20, LATER, SEEDS));
    falseAlarms("1,000 later rows", cases(60, 10 * LATER, SEEDS / 2));
    for (double size : new double[] {0.5, 1, 2, 3}) {
      delays(
          "a bias of " + size,
          cases,
          true,
          (later, error, random) ->
              later.withY((i, r) -> later.y()[i][0] + (i < ONSET ? 0 : size * error)));
    }
    delays(
        "a bias growing by 0.05 a sample",
        cases,
        true,
        (later, error, random) ->
            later.withY((i, r) -> later.y()[i][0] + 0.05 * error * Math.max(0, i + 1 - ONSET)));
    delays(
        "three times the scatter",
        cases,
        true,
        (later, error, random) ->
            later.withY(
                (i, r) ->
                    later.y()[i][0]
                        + (i < ONSET ? 0 : Math.sqrt(8) * error * random.nextGaussian())));
    for (int times : new int[] {2, 5}) {
      double added = Math.sqrt(times * times - 1.0) * NOISE;
      delays(
          times + " times the spectra's noise, by novelty",
          cases,
          false,
          (later, error, random) ->
              later.withX(
                  (i, j) -> later.x()[i][j] + (i < ONSET ? 0 : added * random.nextGaussian())));
    }
  }

  private static List<Case> cases(int training, int later, int seeds) {
    return IntStream.rangeClosed(1, seeds)
        .mapToObj(
            seed -> {
              Sample all = Sample.spectra(seed, training + later, POINTS, NOISE);
              PplsModel model = new PplsModel(all.rows(i -> i < training).fit(""));
              Sample rest = all.rows(i -> i >= training);
              return new Case(rest, model, model.evaluate(numbered(rest)).get(0).getRmsep());
            })
        .toList();
  }

  private static void falseAlarms(String name, List<Case> cases) {
    List<List<PplsModel.Drift>> found =
        cases.stream().map(each -> each.model.drifts(numbered(each.later), "day")).toList();
    System.out.printf(
        "No drift, %s: an alarm in %.1f%% of the files, by novelty in %.1f%%%n",
        name,
        100.0 * found.stream().filter(drifts -> !drifts.isEmpty()).count() / cases.size(),
        100.0
            * found.stream()
                .filter(drifts -> drifts.stream().anyMatch(drift -> drift.response().isEmpty()))
                .count()
            / cases.size());
  }

  private static void delays(String name, List<Case> cases, boolean ofErrors, Change change) {
    Random random = new Random(1);
    List<PplsModel.Drift> found =
        cases.stream()
            .flatMap(
                each ->
                    each
                        .model
                        .drifts(numbered(change.apply(each.later, each.error, random)), "day")
                        .stream())
            .filter(drift -> drift.response().isPresent() == ofErrors && drift.signalRow() >= ONSET)
            .toList();
    System.out.printf(
        "%s: found in %.0f%%, after a median of %.0f samples, with its start off by %.0f%n",
        name,
        100.0 * found.size() / cases.size(),
        Vectors.median(
            found.stream().mapToDouble(drift -> drift.signalRow() + 1 - ONSET).toArray()),
        Vectors.median(
            found.stream().mapToDouble(drift -> Math.abs(drift.firstRow() - ONSET)).toArray()));
  }

  private static PplsModel.Samples numbered(Sample sample) {
    Table table = sample.table();
    return new PplsModel.Samples(
        table.columns(),
        table.rows(),
        Map.of(
            "day", IntStream.range(0, table.rows().length).mapToObj(Integer::toString).toList()));
  }
}
