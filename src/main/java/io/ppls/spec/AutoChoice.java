package io.ppls.spec;

import static io.ppls.error.Names.quote;
import static io.ppls.spec.SpecCheck.require;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.auto.Blend;
import io.ppls.auto.CandidateFamily;
import io.ppls.auto.CandidateGrid;
import io.ppls.auto.SearchFamily;
import io.ppls.auto.TransferBlend;
import io.ppls.avro.CandidateSpec;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Missing;
import io.ppls.avro.PenaltySpec;
import io.ppls.avro.PenaltyType;
import io.ppls.avro.Selection;
import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.data.Replicates;
import io.ppls.data.Stretch;
import io.ppls.engine.FitSettings;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.format.Format;
import io.ppls.learner.Classifying;
import io.ppls.learner.Learner;
import io.ppls.learner.NestedValidation;
import io.ppls.learner.Robust;
import io.ppls.preprocessing.Step;
import io.ppls.transfer.SecondInstrument;
import io.ppls.transfer.Standards;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** The automatic fit that a spec asks for. What the spec fixes narrows its candidates. */
record AutoChoice(FitSpec given, TableChoice choice, Dataset data, Limits limits, Format format) {
  private static final int DEFAULT_OUTER_FOLDS = 5;
  private static final int MOST_REPEATS = 8;

  /** The outer folds are repeated as long as they hold out no more rows than this in all. */
  private static final int REPEATED_ROWS = 100;

  private static final int MOST_CANDIDATES = 1000;
  private static final int MOST_SCOUTED_ROWS = 2000;

  /** If a fold column has no more values than this, each of them is an outer fold. */
  private static final int MOST_COLUMN_FOLDS = 10;

  static void requireUnused(FitSpec spec) {
    SpecCheck.requireUnset(spec.getLinearOnly(), "linearOnly", "auto");
    SpecCheck.requireUnset(spec.getOuterFolds(), "outerFolds", "auto");
    SpecCheck.requireUnset(spec.getCandidates(), "candidates", "auto");
  }

  Learner learner(FoldScheme inner, Optional<Standards> standards) {
    require(
        inner.kind() != FoldScheme.Kind.NONE,
        "auto chooses on folds, and the scheme NONE has none. Choose another scheme, or set outerFolds to 0 to save time.");
    require(inner.repeats() == 1, "auto draws its folds once. Remove validation.repeats.");
    require(
        !Boolean.TRUE.equals(given.getJackknife()),
        "jackknife compares the folds' coefficients, and with auto each fold has other members. Remove one of the two.");
    require(
        given.getSelection() != Selection.ONE_STANDARD_ERROR,
        "auto blends instead of selecting one model. Remove the selection ONE_STANDARD_ERROR.");
    Set<CandidateGrid.Kind> unstorable =
        format.compareTo(Format.THREE) < 0 ? Set.of(CandidateGrid.Kind.RANKS) : Set.of();
    CandidateGrid grid = grid(kind -> !unstorable.contains(kind));
    int predictors = data.predictors().count();
    boolean builtIn = given.getCandidates() == null && !fixesTheModel();
    List<CandidateFamily> families =
        !builtIn
            ? listed(grid)
            : ClassChoice.classifies(given)
                ? grid.familiesForClasses(predictors)
                : grid.families(predictors);
    require(
        !families.isEmpty(),
        "linearOnly leaves no candidate. Remove it, or choose a linear basis.");
    boolean fillsGaps = given.getMissing() == Missing.MEAN;
    boolean isTable = choice.axes().axes().isEmpty();
    Blend blend =
        builtIn
            ? new Blend(
                families,
                grid.pilot(predictors),
                fillsGaps,
                grid.leftOut(predictors),
                grid(unstorable::contains).families(predictors))
            : new Blend(families, fillsGaps, List.of());
    Learner plain = Blend.plainPls(data.predictors().all(), /* scale= */ isTable, fillsGaps);
    if (ClassChoice.classifies(given)) {
      return new NestedValidation(
          new Classifying(blend), new Classifying(plain), inner, outer(inner));
    }
    UnaryOperator<Learner> assessed =
        learner ->
            new NestedValidation(
                Boolean.FALSE.equals(given.getRobust())
                    ? learner
                    : new Robust(learner, scout(blend, builtIn, grid), !isTable),
                plain,
                inner,
                outer(inner));
    if (standards.isEmpty()) {
      return assessed.apply(blend);
    }
    require(
        builtIn,
        "With a transfer, auto chooses the model itself. Remove auto, or the method, penalty, scale and maxComponents.");
    Function<Standards, Learner> penalized = some -> new TransferBlend(grid, fillsGaps, some);
    return new SecondInstrument(
        assessed.apply(penalized.apply(standards.get())), penalized, standards.get());
  }

  /** Among many rows, wrong values do not hide each other, and the blend's own errors show them. */
  private Optional<Learner> scout(Blend blend, boolean builtIn, CandidateGrid grid) {
    if (data.rowCount() > MOST_SCOUTED_ROWS) {
      return Optional.empty();
    }
    return Optional.of(
        builtIn
            ? new Blend(grid.scouts(data.predictors().count()), blend.fillsGaps(), List.of())
            : blend);
  }

  private boolean linearOnly() {
    return Boolean.TRUE.equals(given.getLinearOnly());
  }

  private CandidateGrid grid(Predicate<CandidateGrid.Kind> wanted) {
    List<Stretch> stretches = choice.axes().stretches();
    Optional<List<Step>> steps =
        Optional.ofNullable(given.getPreprocessing())
            .map(
                all ->
                    StepChoice.of(all, stretches, data.predictors().names()).stream()
                        .map(StepChoice::step)
                        .toList());
    Set<CandidateGrid.Kind> kinds = EnumSet.copyOf(BasisChoice.kinds(given.getBasis()));
    kinds.removeIf(wanted.negate());
    if (linearOnly()) {
      kinds.retainAll(Set.of(CandidateGrid.Kind.LINEAR));
    }
    return new CandidateGrid(
        choice.axes().axes().isEmpty() ? List.of() : stretches, ticks(), steps, kinds);
  }

  /** The positions on the axis, or the columns' names if two spectra have positions in common. */
  private List<String> ticks() {
    AxisChoice axes = choice.axes();
    if (axes.axes().isEmpty()) {
      return List.of();
    }
    int[] along = Stretch.positionsOf(axes.stretches());
    List<String> positions =
        axes.axes().stream()
            .flatMapToDouble(axis -> Arrays.stream(axis.positions()))
            .mapToObj(position -> Numbers.brief(position, 6))
            .toList();
    return new HashSet<>(positions).size() == along.length
        ? positions
        : data.predictors().select(along).names().stream().map(Names::shorten).toList();
  }

  /** If the spec fixes the model, only the preprocessing is left to search. */
  private boolean fixesTheModel() {
    return Stream.of(
                given.getMethod(),
                given.getMaxComponents(),
                given.getScale(),
                given.getBlockSelection())
            .anyMatch(Objects::nonNull)
        || (given.getPenalty() != null && !given.getPenalty().equals(new PenaltySpec()))
        || BasisChoice.hasDetails(given.getBasis());
  }

  private List<CandidateFamily> listed(CandidateGrid grid) {
    List<CandidateSpec> candidates =
        given.getCandidates() != null
            ? given.getCandidates()
            : grid.preprocessings().stream().map(AutoChoice::withSteps).toList();
    require(
        !candidates.isEmpty() && candidates.size() <= MOST_CANDIDATES,
        "candidates has %d entries. Give from 1 to %d.",
        candidates.size(),
        MOST_CANDIDATES);
    List<SearchFamily> families = candidates.stream().map(this::family).toList();
    Set<String> names = new HashSet<>();
    families.forEach(
        family ->
            require(
                names.add(family.name()),
                "Two candidates are named %s. Give each a name of its own.",
                quote(family.name())));
    return families.stream()
        .filter(family -> !linearOnly() || family.settings().features().isLinear())
        .map(CandidateFamily.class::cast)
        .toList();
  }

  private static CandidateSpec withSteps(List<Step> steps) {
    CandidateSpec candidate = new CandidateSpec();
    candidate.setPreprocessing(steps.stream().map(StepChoice::spec).toList());
    return candidate;
  }

  /** A candidate never meets a gap, because the blend fills them first. */
  private SearchFamily family(CandidateSpec candidate) {
    FitSpec spec = Records.copy(given);
    for (Schema.Field field : candidate.getSchema().getFields()) {
      if (candidate.get(field.pos()) != null && spec.hasField(field.name())) {
        spec.put(field.name(), candidate.get(field.pos()));
      }
    }
    spec.setMissing(Missing.FAIL);
    int[] chosen =
        candidate.getPredictors() == null
            ? data.predictors().all()
            : new ColumnFinder(data.predictors().names())
                .selected(candidate.getPredictors(), "candidates.predictors", new BitSet());
    require(
        chosen.length + data.categories().size() > 0,
        "candidates.predictors is empty. Name some, or leave it out.");
    spec.setPredictors(data.predictors().select(chosen).names());
    // The axes were found among all predictors, from no more than their names and neighbours.
    AxisChoice axes = choice.axes().narrowedTo(chosen);
    int[] ordered = Arrays.stream(axes.order()).map(j -> chosen[j]).toArray();
    FitSettings settings =
        SettingsChoice.fill(
            spec,
            axes,
            data.predictors().select(ordered).names(),
            data.categories().size(),
            limits);
    return new SearchFamily(
        Names.shorten(requireNonNullElse(candidate.getName(), name(candidate, spec, settings))),
        ordered,
        settings);
  }

  private static String name(CandidateSpec candidate, FitSpec spec, FitSettings settings) {
    PenaltyType penalty = requireNonNull(requireNonNull(spec.getPenalty()).getType());
    Stream<String> model =
        Stream.of(
            spec.getMethod() + BasisChoice.inWords(requireNonNull(spec.getBasis())),
            penalty == PenaltyType.NONE ? "" : penalty.name(),
            settings.features().scale() ? "scaled" : "",
            String.join(" ", requireNonNullElse(candidate.getPredictors(), List.of())));
    return Stream.concat(
            settings.features().preprocessing().steps().stream().map(Step::inWords), model)
        .filter(words -> !words.isEmpty())
        .collect(Collectors.joining(", "));
  }

  /** The outer folds are of the inner folds' kind, except that they never leave out single rows. */
  private FoldScheme outer(FoldScheme inner) {
    int count = SpecCheck.atLeast(0, given.getOuterFolds(), DEFAULT_OUTER_FOLDS, "outerFolds");
    require(count != 1, "outerFolds is 1. Use 2 or more, or 0 to skip the assessment.");
    boolean byColumn = inner.kind() == FoldScheme.Kind.COLUMN;
    boolean eachValue =
        byColumn
            && (given.getOuterFolds() == null
                ? inner.count() <= MOST_COLUMN_FOLDS
                : count >= inner.count());
    FoldScheme.Kind kind =
        byColumn && !eachValue
            ? FoldScheme.Kind.GROUPED
            : inner.kind() == FoldScheme.Kind.LEAVE_ONE_OUT ? FoldScheme.Kind.RANDOM : inner.kind();
    return new FoldScheme(
        count == 0 ? FoldScheme.Kind.NONE : kind, count, outerRepeats(kind, count), inner.seed());
  }

  /** On few rows, one draw of the folds is largely luck, and more draws cost little. */
  private int outerRepeats(FoldScheme.Kind kind, int folds) {
    boolean drawsDiffer =
        kind == FoldScheme.Kind.RANDOM
            ? data.rowCount() > folds
            : kind == FoldScheme.Kind.GROUPED && Replicates.of(data).count() > folds;
    // A confusion matrix counts each row once.
    return drawsDiffer && !ClassChoice.classifies(given)
        ? Math.max(1, Math.min(MOST_REPEATS, REPEATED_ROWS / data.rowCount()))
        : 1;
  }
}
