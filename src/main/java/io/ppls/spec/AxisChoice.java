package io.ppls.spec;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.avro.PenaltySpec;
import io.ppls.avro.PenaltyType;
import io.ppls.data.AxisFinder;
import io.ppls.data.Predictors;
import io.ppls.data.Series;
import io.ppls.data.Stretch;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import io.ppls.format.Format;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What the spectra in a table mean for a fit: which predictors it keeps, in which order, and where
 * its filters and penalties act.
 *
 * @param order [predictor]: its position among those that the spec chose
 * @param axes the stretches of spectrum, with columns that are positions in that order
 * @param stretches where spectral options act
 * @param setAside positions among those that the spec chose
 */
public record AxisChoice(
    int[] order,
    List<Series> axes,
    List<Stretch> stretches,
    int[] setAside,
    List<FitWarning> warnings) {
  /** Whether the spec has an option that acts along a spectrum. */
  public static boolean isSpectral(FitSpec spec) {
    boolean smooths =
        spec.getPenalty() != null
            && spec.getPenalty().getType() == PenaltyType.DIFFERENCE
            && !BasisChoice.drawsCurves(spec.getBasis());
    return smooths || preprocesses(spec) || Boolean.TRUE.equals(spec.getAuto());
  }

  /**
   * Whether columns beside a spectrum are left out. A penalty's weights say that they are meant.
   */
  public static boolean setsAside(FitSpec spec) {
    PenaltySpec penalty = requireNonNullElse(spec.getPenalty(), new PenaltySpec());
    return isSpectral(spec)
        && spec.getPredictors() == null
        && !List.of().equals(spec.getSpectrum())
        && penalty.getWeights() == null
        && penalty.getMatrix() == null;
  }

  /** Format 1 cannot hold preprocessing that treats the stretches of a row apart. */
  static AxisChoice of(FitSpec spec, Predictors chosen, int rows, Format format) {
    List<Series> found =
        spec.getSpectrum() == null
            ? AxisFinder.stretches(chosen, rows)
            : named(spec.getSpectrum(), chosen);
    int[] asGiven = IntStream.range(0, chosen.count()).toArray();
    List<Stretch> whole = List.of(new Stretch(0, asGiven.length));
    BitSet onAxis = new BitSet();
    found.forEach(stretch -> Arrays.stream(stretch.columns()).forEach(onAxis::set));
    int[] others =
        found.isEmpty() ? new int[0] : Arrays.stream(asGiven).filter(j -> !onAxis.get(j)).toArray();
    List<FitWarning> warnings =
        found.isEmpty()
            ? noSpectrum(spec, chosen, rows).stream().toList()
            : others.length == 0 || spec.getPredictors() != null
                ? List.of()
                : List.of(offAxis(spec, chosen, found, others));
    if (found.isEmpty() || !isSpectral(spec)) {
      return new AxisChoice(asGiven, found, whole, new int[0], warnings);
    }
    AxisChoice along =
        along(
            found,
            setsAside(spec) ? new int[0] : others,
            setsAside(spec) ? others : new int[0],
            warnings);
    if (format != Format.ONE || !along.needsStretches(spec)) {
      return along;
    }
    FitWarning legacy =
        FitWarning.of(
            "FORMAT_1_MODEL",
            "The preprocessing ran across all %d predictors in their order, through gaps and other columns, because a result in format 1 cannot hold anything else. Send the job in format 2.",
            asGiven.length);
    return new AxisChoice(asGiven, found, whole, new int[0], List.of(legacy));
  }

  /** Whether the model preprocesses parts of a row apart, which takes format 2. */
  boolean needsStretches(FitSpec spec) {
    return preprocesses(spec) && !stretches.equals(List.of(new Stretch(0, order.length)));
  }

  /** Keeps some of the predictors, given as positions in the order. They keep that order. */
  AxisChoice narrowedTo(int[] some) {
    int[] sorted =
        IntStream.range(0, some.length)
            .boxed()
            .sorted(Comparator.comparingInt(j -> some[j]))
            .mapToInt(Integer::intValue)
            .toArray();
    List<Stretch> parts = new ArrayList<>();
    for (int from = 0, to = 1; from < sorted.length; to++) {
      int last = some[sorted[to - 1]];
      Optional<Stretch> around =
          stretches.stream()
              .filter(stretch -> stretch.first() <= last && last < stretch.end())
              .findFirst();
      boolean goesOn =
          to < sorted.length
              && around.isPresent()
              && (axes.isEmpty() || some[sorted[to]] == last + 1)
              && some[sorted[to]] < around.get().end();
      if (!goesOn) {
        if (around.isPresent()) {
          parts.add(new Stretch(from, to - from));
        }
        from = to;
      }
    }
    return new AxisChoice(
        sorted,
        List.of(),
        parts.isEmpty() ? List.of(new Stretch(0, some.length)) : parts,
        new int[0],
        List.of());
  }

  /** The predictors that are on no axis, as positions in the order. */
  public int[] offAxis() {
    BitSet on = new BitSet();
    axes.forEach(axis -> Arrays.stream(axis.columns()).forEach(on::set));
    return IntStream.range(0, order.length).filter(j -> !on.get(j)).toArray();
  }

  /** Each stretch becomes one run. Whatever is in order already stays where it is. */
  private static AxisChoice along(
      List<Series> found, int[] kept, int[] setAside, List<FitWarning> warnings) {
    List<int[]> runs = new ArrayList<>(found.stream().map(Series::columns).toList());
    Arrays.stream(kept).forEach(column -> runs.add(new int[] {column}));
    runs.sort(Comparator.comparingInt(run -> Arrays.stream(run).min().orElseThrow()));
    int[] order = runs.stream().flatMapToInt(Arrays::stream).toArray();
    int[] places = new int[order.length + setAside.length];
    Arrays.setAll(places, column -> -1);
    IntStream.range(0, order.length).forEach(place -> places[order[place]] = place);
    List<Stretch> stretches =
        found.stream()
            .map(series -> new Stretch(places[series.columns()[0]], series.size()))
            .toList();
    List<Series> axes =
        IntStream.range(0, found.size())
            .mapToObj(i -> new Series(stretches.get(i).positions(), found.get(i).positions()))
            .toList();
    return new AxisChoice(order, axes, stretches, setAside, warnings);
  }

  /** The stretches of the spectra that the spec names. */
  private static List<Series> named(List<String> selectors, Predictors chosen) {
    if (selectors.isEmpty()) {
      return List.of();
    }
    int[] columns = new ColumnFinder(chosen.names()).selected(selectors, "spectrum", new BitSet());
    Arrays.sort(columns);
    List<Series> axes =
        Series.among(chosen.select(columns).names()).stream()
            .map(
                axis ->
                    new Series(
                        Arrays.stream(axis.columns()).map(j -> columns[j]).toArray(),
                        axis.positions()))
            .toList();
    SpecCheck.require(
        axes.stream().mapToInt(Series::size).sum() == columns.length,
        "spectrum names columns that form no axis. Each needs %d or more columns whose names differ only in a number.",
        Series.SHORTEST);
    return AxisFinder.stretchesOf(axes);
  }

  private static FitWarning offAxis(
      FitSpec spec, Predictors chosen, List<Series> found, int[] others) {
    String names = Names.some(Arrays.stream(others).mapToObj(chosen.names()::get).toList());
    return FitWarning.of(
        "OFF_AXIS_COLUMNS",
        setsAside(spec)
            ? "Set aside, as no part of the spectrum: %s. To use any beside it, list it in predictors with the spectrum's range.%s"
            : "Used as predictors, though no part of the spectrum: %s. Unless they will be known for new samples too, list them in exclude.%s",
        names,
        spec.getSpectrum() == null
            ? " If " + quote(range(found.get(0), chosen)) + " is no spectrum, set spectrum to []."
            : "");
  }

  /**
   * Tells of numbered columns that were taken for no spectrum, if that may be wrong and matters.
   */
  private static Optional<FitWarning> noSpectrum(FitSpec spec, Predictors chosen, int rows) {
    if (spec.getSpectrum() != null || !isSpectral(spec)) {
      return Optional.empty();
    }
    boolean auto = Boolean.TRUE.equals(spec.getAuto());
    return Series.among(chosen.names()).stream()
        .max(Comparator.comparingInt(Series::size))
        .filter(
            series ->
                auto ? AxisFinder.isDoubtful(series, chosen, rows) : series.size() < chosen.count())
        .map(
            series ->
                FitWarning.of(
                    "NO_SPECTRUM",
                    "The columns %s were taken for separate measurements, not for a spectrum, so all %d predictors are treated alike. If they are one, list them in spectrum; if not, set spectrum to [].",
                    quote(range(series, chosen)),
                    chosen.count()));
  }

  private static String range(Series series, Predictors chosen) {
    return chosen.names().get(series.columns()[0])
        + ":"
        + chosen.names().get(series.columns()[series.size() - 1]);
  }

  private static boolean preprocesses(FitSpec spec) {
    return spec.getPreprocessing() != null && !spec.getPreprocessing().isEmpty();
  }
}
