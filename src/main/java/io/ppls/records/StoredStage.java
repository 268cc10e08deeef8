package io.ppls.records;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.Names.quote;

import io.ppls.avro.NamedArrays;
import io.ppls.error.JobException;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
  static final String RANK = "rank";
  static final String KERNEL = "kernel";
  static final String LAPLACIAN = "laplacian";
  static final String SUM = "sum";
  static final String LINEAR = "linear";
  static final String SOFTMAX = "softmax";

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

  /**
   * Compares stages as they were stored with the same stages as this version would store them. An
   * array that the reader passed over, or had to assume, might change what a stage computes.
   */
  static void requireUnderstood(List<StoredStage> stored, List<StoredStage> understood) {
    for (int i = 0; i < stored.size(); i++) {
      stored.get(i).requireArraysOf(understood.get(i));
    }
  }

  JobException unknown() {
    return new JobException(
        INVALID_MODEL,
        "The model has a stage %s that this version of ppls cannot compute. Upgrade ppls.",
        quote(name));
  }

  JobException unknown(String part) {
    return new JobException(
        INVALID_MODEL,
        "The model's stage %s has %s, which this version of ppls does not know. Upgrade ppls.",
        quote(name),
        quote(part));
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
    return Checked.wholes(vector(key, 1), key)[0];
  }

  private void requireArraysOf(StoredStage understood) {
    requireKeys(numbers.keySet(), understood.numbers.keySet());
    requireKeys(texts.keySet(), understood.texts.keySet());
    numbers.keySet().forEach(key -> Checked.require(shape(key).equals(understood.shape(key)), key));
    texts.forEach((key, values) -> Checked.require(values.equals(understood.texts(key)), key));
  }

  private void requireKeys(Set<String> found, Set<String> expected) {
    for (String key : found) {
      if (!expected.contains(key)) {
        throw unknown(key);
      }
    }
    expected.forEach(key -> Checked.require(found.contains(key), key));
  }

  private List<Integer> shape(String key) {
    return rows(key).stream().map(List::size).toList();
  }

  private static <V> Map<String, V> plus(Map<String, V> map, String key, V value) {
    Map<String, V> more = new TreeMap<>(map);
    more.put(key, value);
    return more;
  }
}
