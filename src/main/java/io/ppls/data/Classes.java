package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;

/**
 * The classes that a column names. A model of them has one response for each: its probability.
 *
 * @param shares [class]: of the training rows' total weight
 */
public record Classes(String column, List<String> labels, double[] shares) {
  public Classes {
    labels = List.copyOf(labels);
  }

  public int count() {
    return labels.size();
  }

  /** The names of the responses. */
  public List<String> probabilityNames() {
    return labels.stream().map(label -> column + "_p_" + label).toList();
  }

  /** The label of the likeliest class, which is empty if the probabilities are NaN. */
  public String likeliestLabel(double[] probabilities) {
    return Vectors.isFinite(probabilities) ? labels.get(likeliest(probabilities)) : "";
  }

  /** The position of the largest value. A tie goes to the first. */
  public static int likeliest(double[] probabilities) {
    int best = 0;
    for (int k = 1; k < probabilities.length; k++) {
      best = probabilities[k] > probabilities[best] ? k : best;
    }
    return best;
  }

  /** Two labels with the same key differ only in case or spacing. */
  public static String key(String label) {
    return Normalizer.normalize(label, Normalizer.Form.NFKC)
        .replaceAll("[\\s\\p{Cf}]", "")
        .toLowerCase(Locale.ROOT);
  }
}
