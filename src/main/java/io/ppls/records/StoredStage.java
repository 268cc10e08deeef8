package io.ppls.records;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.Names.quote;

import io.ppls.avro.NamedArrays;
import io.ppls.error.JobException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One node of a model's tree as a name and named arrays, so that a new kind of node needs no new
 * format. Empty arrays are left out. Reading an array checks it, since a file may be damaged.
 *
 * @param numbers matrices; a vector is one row, and a single number a row of one
 */
record StoredStage(
    String name, Map<String, List<List<Double>>> numbers, Map<String, List<String>> texts) {
  static final String FILL = "fill";
  static final String SELECT = "select";
  static final String EXPAND = "expand";
  static final String KERNEL = "kernel";
  static final String SUM = "sum";
  static final String LINEAR = "linear";

  StoredStage(String name) {
    this(name, Map.of(), Map.of());
  }

  static StoredStage read(NamedArrays record) {
    return new StoredStage(record.getName(), record.getNumbers(), record.getTexts());
  }

  NamedArrays write() {
    return new NamedArrays(name, numbers, texts);
  }

  StoredStage withMatrix(String key, @Nullable List<List<Double>> matrix) {
    return matrix == null || matrix.isEmpty()
        ? this
        : new StoredStage(name, plus(numbers, key, matrix), texts);
  }

  StoredStage withVector(String key, List<Double> vector) {
    return vector.isEmpty() ? this : withMatrix(key, List.of(vector));
  }

  StoredStage withNumber(String key, @Nullable Number value) {
    return value == null ? this : withVector(key, List.of(value.doubleValue()));
  }

  StoredStage withNumbers(Map<String, Double> values) {
    StoredStage stage = this;
    for (Map.Entry<String, Double> entry : values.entrySet()) {
      stage = stage.withNumber(entry.getKey(), entry.getValue());
    }
    return stage;
  }

  StoredStage withTexts(String key, List<String> values) {
    return new StoredStage(name, numbers, plus(texts, key, values));
  }

  /** An array that this version passed over might change what the stage computes. */
  void requireNoMoreThan(StoredStage understood) {
    if (!understood.numbers.keySet().containsAll(numbers.keySet())
        || !understood.texts.keySet().containsAll(texts.keySet())) {
      throw unknown();
    }
  }

  JobException unknown() {
    return new JobException(
        INVALID_MODEL,
        "The model has a stage %s that this version of ppls cannot compute. Upgrade ppls.",
        quote(name));
  }

  boolean has(String key) {
    return numbers.containsKey(key);
  }

  /** As it is stored, without any check; empty if it is absent. */
  List<List<Double>> rows(String key) {
    return numbers.getOrDefault(key, List.of());
  }

  List<Double> values(String key) {
    return rows(key).isEmpty() ? List.of() : rows(key).get(0);
  }

  List<String> texts(String key) {
    return texts.getOrDefault(key, List.of());
  }

  double[][] matrix(String key, int columns) {
    return Checked.matrix(rows(key), rows(key).size(), columns, key);
  }

  double[] vector(String key, int length) {
    return Checked.vector(values(key), length, key);
  }

  double number(String key) {
    return vector(key, 1)[0];
  }

  int whole(String key) {
    return (int) number(key);
  }

  private static <V> Map<String, V> plus(Map<String, V> map, String key, V value) {
    Map<String, V> more = new TreeMap<>(map);
    more.put(key, value);
    return more;
  }
}
