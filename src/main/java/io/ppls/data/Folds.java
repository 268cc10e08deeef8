package io.ppls.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The folds of one job. The same arguments always give the same folds. */
public final class Folds {
  private final int rows;
  private final int perRepeat;
  private final List<Fold> all = new ArrayList<>();

  private Folds(int rows, int perRepeat, int repeats, Supplier<int[]> assign) {
    this.rows = rows;
    this.perRepeat = perRepeat;
    for (int repeat = 0; repeat < repeats; repeat++) {
      int[] assignment = assign.get();
      int[][] members = members(assignment, perRepeat);
      for (int index = 0; index < perRepeat; index++) {
        all.add(new Fold(repeat, index, assignment, members[index]));
      }
    }
  }

  public static Folds none(int rows) {
    return new Folds(rows, 0, 0, () -> new int[rows]);
  }

  /** Takes each row's fold, numbered from 0 without gaps. */
  public static Folds given(int[] assignment, int count) {
    return new Folds(assignment.length, count, 1, () -> assignment);
  }

  public static Folds interleaved(int rows, int count) {
    return given(IntStream.range(0, rows).map(row -> row % count).toArray(), count);
  }

  /** The first folds take the rows left over. */
  public static Folds contiguous(int rows, int count) {
    int[] assignment = interleaved(rows, count).all.get(0).assignment().clone();
    Arrays.sort(assignment);
    return given(assignment, count);
  }

  public static Folds random(int rows, int count, int repeats, long seed) {
    Random random = new Random(seed);
    return new Folds(
        rows,
        count,
        repeats,
        () -> Arrays.stream(shuffled(rows, random)).map(i -> i % count).toArray());
  }

  /** Deals whole groups, in random order, each to the fold with the fewest rows so far. */
  public static Folds grouped(int[] groupOfRow, int groups, int count, int repeats, long seed) {
    Random random = new Random(seed);
    int[][] members = members(groupOfRow, groups);
    return new Folds(
        groupOfRow.length, count, repeats, () -> deal(members, groupOfRow, count, random));
  }

  /** Like {@link #grouped}, but each fold also gets about its share of every class. */
  public static Folds stratified(
      int[] classOfRow, int[] groupOfRow, int groups, int count, int repeats, long seed) {
    Random random = new Random(seed);
    StratifiedDeal deal = new StratifiedDeal(members(groupOfRow, groups), classOfRow, count);
    return new Folds(
        groupOfRow.length, count, repeats, () -> deal.inOrder(shuffled(groups, random)));
  }

  public int perRepeat() {
    return perRepeat;
  }

  /** The number of folds in all repeats. */
  public int count() {
    return all.size();
  }

  /** The fewest observations that a fold trains on, counting copies. */
  public double fewestObservations(Weights weights) {
    double total = weights.total();
    return all.stream()
        .mapToDouble(
            fold ->
                weights.observations(
                    rows - fold.heldOut().length, total - weights.subset(fold.heldOut()).total()))
        .min()
        .orElse(weights.observations());
  }

  public int smallestTrainingSet() {
    return rows - all.stream().mapToInt(fold -> fold.heldOut().length).max().orElse(0);
  }

  public int repeats() {
    return perRepeat == 0 ? 0 : all.size() / perRepeat;
  }

  /** These hold each row out exactly once. */
  public List<Fold> firstRepeat() {
    return repeat(0);
  }

  /** Gives the folds of one repeat, counted from 0. */
  public List<Fold> repeat(int repeat) {
    return List.copyOf(all.subList(repeat * perRepeat, (repeat + 1) * perRepeat));
  }

  /** In the first repeat. Without folds, every row has 0. */
  public int[] foldOfEachRow() {
    return all.isEmpty() ? new int[rows] : all.get(0).assignment();
  }

  /** Joins the first repeat's folds into at most {@code most}. Without any, it interleaves rows. */
  public Folds merged(int most) {
    if (all.isEmpty()) {
      return interleaved(rows, Math.min(most, rows));
    }
    return given(
        Arrays.stream(foldOfEachRow()).map(fold -> fold % most).toArray(),
        Math.min(most, perRepeat));
  }

  /** The first repeat's folds among some of the rows. */
  public Folds among(int[] some) {
    if (all.isEmpty()) {
      return none(some.length);
    }
    int[] own = Dataset.pick(foldOfEachRow(), some);
    int[] present = Arrays.stream(own).sorted().distinct().toArray();
    return given(
        Arrays.stream(own).map(fold -> Arrays.binarySearch(present, fold)).toArray(),
        present.length);
  }

  /** The folds of every repeat among some of the rows, or of the first if that empties a fold. */
  public Folds keeping(int[] some) {
    Iterator<int[]> assignments =
        IntStream.range(0, repeats())
            .mapToObj(repeat -> Dataset.pick(all.get(repeat * perRepeat).assignment(), some))
            .iterator();
    Folds kept = new Folds(some.length, perRepeat, repeats(), assignments::next);
    return kept.all.stream().allMatch(fold -> fold.heldOut().length > 0) ? kept : among(some);
  }

  public List<Fold> withRefit() {
    return Stream.concat(all.stream(), Stream.of(Fold.refit(rows))).toList();
  }

  private static int[] deal(int[][] members, int[] groupOfRow, int count, Random random) {
    int[] sizes = new int[count];
    PriorityQueue<Integer> smallest =
        new PriorityQueue<>(
            Comparator.<Integer>comparingInt(fold -> sizes[fold]).thenComparingInt(fold -> fold));
    IntStream.range(0, count).forEach(smallest::add);
    int[] foldOfGroup = new int[members.length];
    for (int group : shuffled(members.length, random)) {
      int fold = smallest.remove();
      foldOfGroup[group] = fold;
      sizes[fold] += members[group].length;
      smallest.add(fold);
    }
    return Arrays.stream(groupOfRow).map(group -> foldOfGroup[group]).toArray();
  }

  /** Random's sequence is fixed by its specification; Collections.shuffle's use of it is not. */
  private static int[] shuffled(int length, Random random) {
    int[] order = new int[length];
    for (int i = 0; i < length; i++) {
      int other = random.nextInt(i + 1);
      order[i] = order[other];
      order[other] = i;
    }
    return order;
  }

  private static int[][] members(int[] assignment, int count) {
    int[] sizes = new int[count];
    for (int fold : assignment) {
      sizes[fold]++;
    }
    int[][] members = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    for (int row = assignment.length - 1; row >= 0; row--) {
      members[assignment[row]][--sizes[assignment[row]]] = row;
    }
    return members;
  }
}
