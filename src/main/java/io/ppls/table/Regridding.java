package io.ppls.table;

import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;

import io.ppls.data.Interpolation;
import io.ppls.data.Naming;
import io.ppls.data.Series;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Makes a model's predictors from a table whose spectra lie on another grid. Only the model's axes
 * whose names give positions are interpolated; every other predictor must be in the table. The
 * Python package does the same in _axes.py.
 */
public final class Regridding {
  /** One of the model's axes, and the table's axis that it comes from. */
  private record Move(Series target, Series source, Interpolation interpolation) {
    String describe(String owner) {
      String from = Interpolation.describe(source.positions());
      String onto = Interpolation.describe(target.positions());
      if (interpolation.isRounded()) {
        return "The axis from %s is %s's %s but for rounding, so its values were taken as they are, not interpolated."
            .formatted(from, owner, onto);
      }
      return "The spectra were interpolated from %s onto %s's %s.".formatted(from, owner, onto)
          + (interpolation.isCoarser()
              ? " Their grid is coarser than "
                  + owner
                  + "'s, so detail is lost and the predictions may be far off. Test the model on such spectra, or fit it on their grid."
              : "")
          + interpolation
              .longStep()
              .map(
                  " Their steps are uneven, first %s, so check that no column is missing."
                      ::formatted)
              .orElse("");
    }
  }

  private final String owner;
  private final int predictors;
  private final List<Move> moves = new ArrayList<>();
  private final List<String> names = new ArrayList<>();

  /** The predictors that are taken as they are. They come first in the names. */
  private final int[] direct;

  /** [move][point of its source]: the place in the names. */
  private final int[][] places;

  /**
   * @param spectra the stretches of spectrum among the predictors
   * @throws JobException if the table has an axis for the model's, but one that cannot serve
   */
  public Regridding(List<String> predictors, List<Series> spectra, ColumnNames table) {
    this(predictors, spectra, table, "the model");
  }

  /** The owner of the predictors is named in messages. It may be another table. */
  public Regridding(
      List<String> predictors, List<Series> spectra, ColumnNames table, String owner) {
    this.owner = owner;
    this.predictors = predictors.size();
    if (!spectra.isEmpty() && !new HashSet<>(table.names()).containsAll(predictors)) {
      moves.addAll(new Search(predictors, spectra, table, owner).moves());
    }
    BitSet moved = new BitSet();
    moves.forEach(move -> Arrays.stream(move.target.columns()).forEach(moved::set));
    this.direct = IntStream.range(0, this.predictors).filter(j -> !moved.get(j)).toArray();
    Arrays.stream(direct).mapToObj(predictors::get).forEach(names::add);
    Map<Integer, Integer> placeOfColumn = new HashMap<>();
    this.places = new int[moves.size()][];
    for (int m = 0; m < places.length; m++) {
      int[] columns = moves.get(m).source.columns();
      for (int column : columns) {
        if (placeOfColumn.putIfAbsent(column, names.size()) == null) {
          names.add(table.names().get(column));
        }
      }
      places[m] = Arrays.stream(columns).map(placeOfColumn::get).toArray();
    }
  }

  /** The columns to read. On the model's own grid they are its predictors. */
  public List<String> names() {
    return Collections.unmodifiableList(names);
  }

  /** How many of the names, from the first, are predictors that are taken as they are. */
  public int passedOn() {
    return direct.length;
  }

  /** The predictors that are interpolated. */
  public IntStream interpolated() {
    return moves.stream().flatMapToInt(move -> Arrays.stream(move.target.columns()));
  }

  /** Takes one value for each of the names, and returns one for each predictor. */
  public double[] apply(double[] read) {
    if (moves.isEmpty()) {
      return read;
    }
    double[] values = new double[predictors];
    scatter(read, direct, values);
    for (int m = 0; m < places.length; m++) {
      Move move = moves.get(m);
      scatter(
          move.interpolation.apply(Vectors.pick(read, places[m])), move.target.columns(), values);
    }
    return values;
  }

  /** Says what is interpolated, if anything is. */
  public Optional<String> warning() {
    return moves.isEmpty()
        ? Optional.empty()
        : Optional.of(
            moves.stream().map(move -> move.describe(owner)).collect(Collectors.joining(" ")));
  }

  private static void scatter(double[] from, int[] positions, double[] into) {
    for (int k = 0; k < positions.length; k++) {
      into[positions[k]] = from[k];
    }
  }

  /** Pairs the model's axes with the table's. */
  private static final class Search {
    private final List<String> predictors;
    private final ColumnNames table;
    private final String owner;
    private final List<Naming> targets;
    private final List<Naming> sources;

    Search(List<String> predictors, List<Series> spectra, ColumnNames table, String owner) {
      this.owner = owner;
      BitSet onAxis = new BitSet();
      spectra.forEach(stretch -> Arrays.stream(stretch.columns()).forEach(onAxis::set));
      this.predictors = predictors;
      this.table = table;
      this.targets =
          Naming.axes(predictors).stream()
              .filter(axis -> Arrays.stream(axis.series().columns()).anyMatch(onAxis::get))
              .toList();
      this.sources = table.axes().stream().map(axis -> Naming.of(axis, table.names())).toList();
    }

    List<Move> moves() {
      List<Move> moves = new ArrayList<>();
      for (Naming target : targets) {
        if (!lacking(target).isEmpty()) {
          move(target).ifPresent(moves::add);
        }
      }
      // A column is read once, so an axis that lies on a source's points goes the same way.
      for (Naming target : targets) {
        if (lacking(target).isEmpty()) {
          int column = table.matching(predictors.get(target.series().columns()[0])).get(0);
          moves.stream()
              .map(Move::source)
              .filter(source -> Arrays.stream(source.columns()).anyMatch(each -> each == column))
              .findFirst()
              .ifPresent(source -> moves.add(between(source, target.series())));
        }
      }
      for (Move move : moves) {
        if (moves.stream().filter(other -> compete(move, other)).count() > 1) {
          throw new JobException(
              UNKNOWN_COLUMN,
              "The data has one axis, from %s, where %s has several. Name the columns alike.",
              Interpolation.describe(move.source.positions()),
              owner);
        }
      }
      return moves;
    }

    /** A column of the same number on another axis does not count if the table has this axis. */
    private List<String> lacking(Naming target) {
      BitSet own = new BitSet();
      namesakes(target).forEach(axis -> Arrays.stream(axis.series().columns()).forEach(own::set));
      return Arrays.stream(target.series().columns())
          .mapToObj(predictors::get)
          .filter(
              name ->
                  table.matching(name).stream()
                      .noneMatch(column -> own.isEmpty() || own.get(column)))
          .toList();
    }

    private List<Naming> namesakes(Naming target) {
      return sources.stream().filter(source -> source.pattern().equals(target.pattern())).toList();
    }

    /** The axis with the same prefix and suffix, or else those that the model has no name for. */
    private List<Naming> candidates(Naming target) {
      List<Naming> namesakes = namesakes(target);
      return !namesakes.isEmpty()
          ? namesakes
          : sources.stream()
              .filter(
                  source ->
                      targets.stream().noneMatch(any -> any.pattern().equals(source.pattern())))
              .filter(source -> !source.differsInUnit(target))
              .toList();
    }

    private Optional<Move> move(Naming target) {
      List<Move> possible = new ArrayList<>();
      List<String> faults = new ArrayList<>();
      for (Naming source : candidates(target)) {
        try {
          possible.add(between(source.series(), target.series()));
        } catch (JobException unfit) {
          faults.add(unfit.getMessage());
        }
      }
      if (possible.size() > 1) {
        throw refusal(
            target,
            "Several axes could stand for them. Name the right one's columns as "
                + owner
                + " does, or remove the others.");
      }
      if (possible.isEmpty() && !faults.isEmpty()) {
        throw refusal(target, faults.get(0));
      }
      if (possible.stream().anyMatch(Search::onlyLacksColumns)) {
        throw refusal(target, "It is on " + owner + "'s grid otherwise, so add what is missing.");
      }
      return possible.stream().findFirst();
    }

    private JobException refusal(Naming target, String reason) {
      List<String> lacking = lacking(target);
      return new JobException(
          UNKNOWN_COLUMN,
          "The data lacks %d of %s's %d predictors: %s. %s",
          lacking.size(),
          owner,
          predictors.size(),
          Names.some(lacking),
          reason);
    }

    private static Move between(Series source, Series target) {
      return new Move(target, source, new Interpolation(source.positions(), target.positions()));
    }

    /**
     * Whether the source is the target with some columns left out, which uneven steps can hide. A
     * coarser grid leaves out half of them or more.
     */
    private static boolean onlyLacksColumns(Move move) {
      double[] wanted = Arrays.stream(move.target.positions()).sorted().toArray();
      double[] given = Arrays.stream(move.source.positions()).sorted().toArray();
      DoublePredicate isWanted = position -> Arrays.binarySearch(wanted, position) >= 0;
      return 3 * Arrays.stream(given).filter(isWanted).count() > 2L * wanted.length
          && Arrays.stream(wanted)
              .mapToInt(position -> -Arrays.binarySearch(given, position) - 1)
              .anyMatch(
                  next ->
                      next > 0
                          && next < given.length
                          && isWanted.test(given[next - 1])
                          && isWanted.test(given[next]));
    }

    /** Whether both take the same part of one source. */
    private static boolean compete(Move one, Move other) {
      DoubleSummaryStatistics first = Arrays.stream(one.target.positions()).summaryStatistics();
      DoubleSummaryStatistics second = Arrays.stream(other.target.positions()).summaryStatistics();
      return one.source.firstColumn() == other.source.firstColumn()
          && first.getMin() < second.getMax()
          && second.getMin() < first.getMax();
    }
  }
}
