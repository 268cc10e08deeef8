package io.ppls.result;

import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The suspects of a fit, the worst first.
 *
 * @param rmseWithout [response]: the held-out error of the other rows; empty if it is not known
 */
public record Suspects(List<Suspect> rows, double[] rmseWithout) {
  public static final Suspects NONE = new Suspects(List.of(), new double[0]);

  static final String FOUND = "SUSPECT_ROWS";
  static final String SET_ASIDE = "ROWS_SET_ASIDE";

  /** The user must look up each of these rows, so a warning names more of them than usual. */
  private static final int MOST_NAMED = 5 * Names.LISTED;

  public List<Suspect> setAside() {
    return rows.stream().filter(Suspect::isSetAside).toList();
  }

  public List<FitWarning> warnings() {
    List<Suspect> setAside = setAside();
    List<String> described =
        rows.stream()
            .map(row -> "In " + row.name() + ", " + String.join(", and ", row.reasons()) + ".")
            .toList();
    return Stream.of(
            FitWarning.when(
                !rows.isEmpty(),
                FOUND,
                "The other rows contradict %s. %s%s %s",
                rows.size() == 1 ? "one row" : rows.size() + " rows",
                String.join(" ", described.subList(0, Math.min(MOST_NAMED, described.size()))),
                rows.size() > MOST_NAMED ? " The table of outliers has the rest." : "",
                setAside.size() == rows.size()
                    ? "Check the values and the scans."
                    : "Check the values and the scans, and correct what is wrong or list it in dropRows."),
            FitWarning.when(
                !setAside.isEmpty(),
                SET_ASIDE,
                "The model was fitted without %s. The errors still count every row. To fit all rows, set robust to false.",
                Names.firstOf(setAside.stream().map(Suspect::name).toList(), MOST_NAMED, ", ")))
        .flatMap(Optional::stream)
        .toList();
  }
}
