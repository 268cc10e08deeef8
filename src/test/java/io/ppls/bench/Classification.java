package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.ClassFigures;
import io.ppls.plain.Dense;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Held-out errors and Brier scores on tables of classes, and how often a class that was left out is
 * flagged as novel. Sample i, with all its scans, is held out in fold i modulo 5.
 */
final class Classification {
  private static final String TASKS =
      "purees.csv:fruit olive_oils.csv:country fresh_meats.csv:meat";
  private static final String SAMPLE = "sample";

  /** A table whose column of samples, if it has one, is renumbered from 0. */
  private record Rows(
      String response,
      List<String> columns,
      double[][] values,
      List<String> classes,
      int[] samples,
      boolean hasScans) {
    static Rows read(Path file, String response) throws IOException {
      List<String[]> lines =
          Files.readAllLines(file).stream().map(line -> line.split(",", -1)).toList();
      List<String> names = List.of(lines.get(0));
      List<String[]> cells = lines.subList(1, lines.size());
      int[] numbers =
          IntStream.range(0, names.size()).filter(j -> !names.get(j).equals(response)).toArray();
      int sample = names.indexOf(SAMPLE);
      List<String> ids =
          IntStream.range(0, cells.size())
              .mapToObj(i -> sample < 0 ? "" + i : cells.get(i)[sample])
              .toList();
      return new Rows(
          response,
          Arrays.stream(numbers).mapToObj(names::get).toList(),
          Dense.matrix(
              cells.size(), numbers.length, (i, j) -> Double.parseDouble(cells.get(i)[numbers[j]])),
          cells.stream().map(line -> line[names.indexOf(response)]).toList(),
          ids.stream().mapToInt(ids.stream().distinct().toList()::indexOf).toArray(),
          sample >= 0);
    }

    PplsModel.Samples some(IntPredicate wanted) {
      int[] rows = IntStream.range(0, values.length).filter(wanted).toArray();
      return new PplsModel.Samples(
          columns,
          Dense.rows(values, rows),
          Map.of(response, Arrays.stream(rows).mapToObj(classes::get).toList()));
    }

    PplsModel fit(String options, IntPredicate training) {
      PplsModel.Samples rows = some(training);
      String spec =
          "{'responses': ['%s'], 'classify': true, 'validation': {'seed': %s%s}%s}"
              .formatted(
                  response,
                  System.getenv().getOrDefault("SEED", "1"),
                  hasScans ? ", 'scheme': 'GROUPED', 'column': 'sample'" : "",
                  options);
      return new PplsModel(
          Ppls.fit(
              Ppls.job("classes", spec.replace('\'', '"'), columns, rows.rows(), rows.texts())));
    }
  }

  private Classification() {}

  static void run() throws IOException {
    String folder = System.getenv("DATA_DIR");
    if (folder == null) {
      System.out.println("Not run: set DATA_DIR as docs/classes.md says.");
      return;
    }
    for (String task : System.getenv().getOrDefault("CLASS_TASKS", TASKS).split(" ", -1)) {
      String[] words = task.split(":", -1);
      Rows rows = Rows.read(Path.of(folder).resolve(words[0]), words[1]);
      for (String options : List.of("", ", 'auto': true, 'outerFolds': 0")) {
        System.out.printf(
            "%-16s %-9s %s; %s%n",
            words[0],
            options.isEmpty() ? "plain" : "automatic",
            errors(rows, options),
            novelty(rows, options));
      }
    }
  }

  private static String errors(Rows rows, String options) {
    double wrong = 0;
    double squares = 0;
    long start = System.nanoTime();
    for (int fold = 0; fold < Accuracy.FOLDS; fold++) {
      int own = fold;
      IntPredicate heldOut = i -> rows.samples[i] % Accuracy.FOLDS == own;
      ClassFigures figures =
          rows.fit(options, heldOut.negate()).evaluateClasses(rows.some(heldOut));
      wrong += figures.getN() * (1 - figures.getAccuracy());
      squares += figures.getN() * figures.getBrier();
    }
    return "%3.0f errors, Brier %.4f, %5.1f s"
        .formatted(wrong, squares / rows.values.length, (System.nanoTime() - start) / 1e9);
  }

  /** Each class is left out in turn, and with it the first fold of the others. */
  private static String novelty(Rows rows, String options) {
    List<String> labels = rows.classes.stream().distinct().toList();
    return labels.stream()
        .filter(label -> labels.size() > 2)
        .map(
            label -> {
              IntPredicate unseen = i -> rows.classes.get(i).equals(label);
              IntPredicate heldOut =
                  unseen.negate().and(i -> rows.samples[i] % Accuracy.FOLDS == 0);
              PplsModel model = rows.fit(options, unseen.or(heldOut).negate());
              return "%s %s against %s"
                  .formatted(
                      label, flagged(model, rows.some(unseen)), flagged(model, rows.some(heldOut)));
            })
        .collect(Collectors.joining(", "));
  }

  private static String flagged(PplsModel model, PplsModel.Samples samples) {
    return model.classify(samples).stream().filter(row -> row.novelty() > 1).count()
        + "/"
        + samples.rows().length;
  }
}
