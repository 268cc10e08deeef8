package io.ppls.auto;

import io.ppls.data.Dataset;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;

/**
 * How many rows the built-in kernels can afford on a dataset. The limits follow from the data's
 * shape alone, so that a model does not depend on the machine.
 *
 * @param points the rows that a kernel keeps
 * @param screened the rows on which all candidates are tried, if they are not tried on all rows
 */
record KernelSize(int points, OptionalInt screened) {
  /** Up to this number of rows, several kernel matrices are held at a time. */
  static final int SMALL = 2500;

  /** With more rows than this, every kind of data is screened, and families take turns. */
  static final int MANY = 2000;

  /** Above that, a kernel can support more components than its family asks for. */
  static final int COMPONENTS = 100;

  /** The most spectra on which all candidates are tried. */
  private static final int SCREENED_SPECTRA = 1000;

  /** One matrix of this size takes half a gigabyte. */
  private static final int LARGE = 8192;

  /** The most that points squared times design columns may be, which is what a matrix costs. */
  private static final double MATRIX_WORK = 4e10;

  /** The most that points times rows may be, which is what predicting every row costs. */
  private static final double SIMILARITIES = 4e8;

  /** The values of training rows that a model may hold: 12 MB, within the default message. */
  private static final double STORED_VALUES = 1.5e6;

  /** The most that points times responses may be, as each kernel has that many coefficients. */
  private static final double COEFFICIENTS = 25_000;

  private static final int MOST_LANDMARKS = 1000;
  private static final int FEWEST_LANDMARKS = 200;

  /** The most that landmarks squared times rows may be, which is what their Gram matrix costs. */
  private static final double LANDMARK_WORK = 2.5e10;

  /** A kernel that the user listed is exact, whatever it costs. */
  static KernelSize of(Blend blend, Dataset data) {
    int rows = data.rowCount();
    List<Representation> builtIn =
        blend.families().stream()
            .filter(KernelFamily.class::isInstance)
            .map(family -> ((KernelFamily) family).representation())
            .toList();
    if (builtIn.isEmpty()) {
      return new KernelSize(rows, OptionalInt.empty());
    }
    boolean isTable = builtIn.get(0).spectra().isEmpty();
    int columns = builtIn.stream().mapToInt(own -> own.columns(data)).max().orElseThrow();
    int affordable =
        (int)
            least(
                rows,
                isTable
                    ? Math.max(SMALL, Math.min(LARGE, Math.sqrt(MATRIX_WORK / columns)))
                    : SMALL,
                Math.max(FEWEST_LANDMARKS, SIMILARITIES / rows),
                Math.max(MANY, COEFFICIENTS / data.responses().count()),
                Math.max(
                    1, STORED_VALUES / (data.predictors().count() + data.categories().size())));
    // A distance between spectra is costly, so a sample is solved exactly only if it has half the
    // rows.
    int points = isTable || 2 * affordable >= rows ? affordable : landmarks(rows, affordable);
    return new KernelSize(points, screened(blend, rows, points, isTable));
  }

  /** The whole list for spectra is long, so it is screened sooner, and on fewer rows. */
  private static OptionalInt screened(Blend blend, int rows, int points, boolean isTable) {
    boolean isWholeList = blend.pilot().isPresent();
    if (rows <= (isWholeList ? SCREENED_SPECTRA : MANY) && points == rows) {
      return OptionalInt.empty();
    }
    int sample =
        isWholeList
            ? Math.max(SCREENED_SPECTRA / 2, Math.min(SCREENED_SPECTRA, rows / 4))
            : isTable && points > MANY ? MANY : SCREENED_SPECTRA;
    return OptionalInt.of(Math.min(rows, sample));
  }

  /** How many of the points serve as landmarks, if the points are not all rows. */
  static int landmarks(int rows, int points) {
    return (int)
        least(points, MOST_LANDMARKS, Math.max(FEWEST_LANDMARKS, Math.sqrt(LANDMARK_WORK / rows)));
  }

  /** A small sample adds nothing to landmarks that are the same rows. */
  static boolean isExactWorthwhile(int rows, int points) {
    return 2 * points >= rows || points > landmarks(rows, points);
  }

  private static double least(double... limits) {
    return Arrays.stream(limits).min().orElseThrow();
  }
}
