package io.ppls.result;

import io.ppls.error.Names;
import java.util.List;

/**
 * A training row whose response or spectrum the other rows contradict.
 *
 * @param row its number in the file
 * @param label may be empty
 * @param predicted [response], by a model that did not see the row
 */
public record Suspect(
    int row,
    String label,
    boolean isSetAside,
    double[] observed,
    double[] predicted,
    List<String> reasons) {
  public String name() {
    return name(row, label);
  }

  static String name(int row, String label) {
    return "row " + row + (label.isEmpty() ? "" : " (" + Names.quote(label) + ")");
  }
}
