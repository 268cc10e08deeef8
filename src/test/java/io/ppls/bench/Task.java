package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.plain.Dense;
import io.ppls.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One line of src/bench/tasks.csv or of the list that TASKS names, with the rows of its file that
 * have no gaps.
 *
 * @param marks [row]: its cell in the column that the field "shifted" names; or empty
 */
record Task(Map<String, String> fields, List<String> columns, double[][] rows, List<String> marks) {
  /** The tasks are empty, and a note says so, unless the variable DATA_DIR is set. */
  static List<Task> listed() throws IOException {
    String list = System.getenv().getOrDefault("TASKS", "src/bench/tasks.csv");
    String folder = System.getenv("DATA_DIR");
    if (folder == null) {
      System.out.println("Not run: set DATA_DIR as docs/tasks.md says.");
      return List.of();
    }
    List<String[]> lines = cells(Path.of(list));
    List<Task> tasks = new ArrayList<>();
    for (String[] line : lines.subList(1, lines.size())) {
      Task task = read(lines.get(0), line, Path.of(folder));
      if (!List.of("", String.valueOf(task.rows.length)).contains(task.get("rows"))) {
        throw new IOException(
            "%s should have %s rows without gaps, but has %d. See docs/tasks.md."
                .formatted(task.get("task"), task.get("rows"), task.rows.length));
      }
      tasks.add(task);
    }
    return tasks;
  }

  String get(String field) {
    return fields.getOrDefault(field, "");
  }

  /** The field "shifted" is COLUMN=VALUE, or a count of last rows, or empty for none. */
  IntPredicate shifted() {
    String[] words = get("shifted").split("=", -1);
    return words.length == 2
        ? i -> marks.get(i).equals(words[1])
        : i -> !words[0].isEmpty() && i >= rows.length - Integer.parseInt(words[0]);
  }

  double[][] rows(IntPredicate wanted) {
    return Dense.rows(rows, IntStream.range(0, rows.length).filter(wanted).toArray());
  }

  /** Makes a job of some rows, with the given fields of a spec. */
  FitJob job(String spec, IntPredicate training) {
    return Ppls.job(
        "task",
        "{\"responses\": [\"" + get("response") + "\"], " + spec + "}",
        columns,
        rows(training));
  }

  /** The response is the table's last column. */
  Table table() {
    int response = columns.indexOf(get("response"));
    int[] order =
        IntStream.concat(
                IntStream.range(0, columns.size()).filter(j -> j != response),
                IntStream.of(response))
            .toArray();
    return new Table(
        Arrays.stream(order).mapToObj(columns::get).toList(),
        Dense.matrix(rows.length, order.length, (i, j) -> rows[i][order[j]]));
  }

  double[] observed(IntPredicate wanted) {
    return Dense.column(rows(wanted), columns.indexOf(get("response")));
  }

  /** Moves 4% of the training rows' responses, at least one, by 2 to 4 standard deviations. */
  Task spoiled(IntPredicate training, long seed) {
    Random random = new Random(seed);
    double[] y = observed(i -> true);
    double mean = Arrays.stream(y).average().orElseThrow();
    double deviation =
        Math.sqrt(
            Arrays.stream(y).map(value -> (value - mean) * (value - mean)).average().orElseThrow());
    List<Integer> candidates =
        new ArrayList<>(IntStream.range(0, rows.length).filter(training).boxed().toList());
    Collections.shuffle(candidates, random);
    double[][] altered = Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
    for (int row : candidates.subList(0, (int) Math.max(1, Math.round(0.04 * candidates.size())))) {
      altered[row][columns.indexOf(get("response"))] +=
          (random.nextBoolean() ? 1 : -1) * (2 + 2 * random.nextDouble()) * deviation;
    }
    return new Task(fields, columns, altered, marks);
  }

  /** Sums the squared errors of some rows, for a model that was fitted to all the others. */
  double squaredErrors(String spec, IntPredicate test) {
    double[][] predicted = Ppls.predict(Ppls.fit(job(spec, test.negate())), columns, rows(test));
    double[] errors = Dense.plus(Dense.column(predicted, 0), -1, observed(test));
    return Dense.dot(errors, errors);
  }

  static Task read(String[] header, String[] cells, Path folder) throws IOException {
    Map<String, String> fields =
        IntStream.range(0, header.length)
            .boxed()
            .collect(Collectors.toMap(i -> header[i], i -> cells[i]));
    List<String[]> lines = cells(folder.resolve(fields.get("file")));
    List<String> names = List.of(lines.get(0));
    List<String> excluded = List.of((fields.get("exclude") + " fold").split(" ", -1));
    int[] kept =
        IntStream.range(0, names.size()).filter(j -> !excluded.contains(names.get(j))).toArray();
    List<String[]> whole =
        lines.stream()
            .skip(1)
            .filter(line -> Arrays.stream(kept).noneMatch(j -> line[j].equals("NA")))
            .toList();
    int mark = names.indexOf(fields.getOrDefault("shifted", "").split("=", -1)[0]);
    return new Task(
        fields,
        Arrays.stream(kept).mapToObj(names::get).toList(),
        whole.stream()
            .map(
                line -> Arrays.stream(kept).mapToDouble(j -> Double.parseDouble(line[j])).toArray())
            .toArray(double[][]::new),
        mark < 0 ? List.of() : whole.stream().map(line -> line[mark]).toList());
  }

  private static List<String[]> cells(Path file) throws IOException {
    return Files.readAllLines(file).stream().map(line -> line.split(",", -1)).toList();
  }
}
