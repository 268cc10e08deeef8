package io.ppls.report;

import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Provenance;
import io.ppls.data.Classes;
import io.ppls.error.FitWarning;
import io.ppls.result.Outlier;
import io.ppls.result.Result;
import io.ppls.result.ResultDescription;
import io.ppls.result.SummaryTables;
import io.ppls.selection.Assessment;
import io.ppls.wire.PlainJson;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The words and tables of the page, as the template's fields.
 *
 * @param first tables that come before the model's own
 */
record PageText(Result result, Verdict verdict, List<Map<String, Object>> first) {
  private static final int MOST_OUTLIERS = 20;
  private static final String OVERALL =
      "Balanced accuracy counts each class alike. The Brier score is the squared error of the probabilities, so 0 is best; guessing takes the classes' shares for them.";
  private static final String CONFUSION =
      "Each row is a true class. Sensitivity is the share of its samples that were found, and specificity the share of the others that were not taken for it.";

  Map<String, Object> fields() throws IOException {
    ResultDescription description = new ResultDescription(result);

    List<String> responses = result.responses();
    Map<String, Object> fields = new HashMap<>();

    fields.put("grade", verdict.grade());
    fields.put("headline", verdict.headline());
    fields.put("detail", verdict.detail());
    fields.put(
        "model",
        description.method()
            + "; "
            + description.choice()
            + "; "
            + description.data()
            + ", "
            + description.validation()
            + "."
            + description.columns().map(columns -> " " + columns + ".").orElse(""));
    fields.put("warnings", result.warnings().stream().map(FitWarning::message).toList());
    fields.put("hasWarnings", !result.warnings().isEmpty());
    fields.put("figures", Stream.concat(first.stream(), figures().stream()).toList());
    fields.put("details", details());
    fields.put("several", responses.size() > 1);
    fields.put(
        "responses",
        result.calibration().variables().classes().map(Classes::labels).orElse(responses));
    fields.put("sampleNote", description.sample().orElse(""));
    fields.put("provenance", provenance());
    Recipe recipe = new Recipe(result);
    fields.put("settings", recipe.inWords());
    fields.put("command", recipe.command());
    fields.put("knowsFiles", recipe.knowsFiles());
    if (!recipe.rest().isEmpty()) {
      StringWriter rest = new StringWriter();
      PlainJson.write(recipe.rest(), rest);
      fields.put("rest", rest.toString());
    }
    return fields;
  }

  /** The tables above the charts. */
  private List<Map<String, Object>> figures() {
    SummaryTables tables = new SummaryTables(result);
    String origin = String.join(" ", new ResultDescription(result).originOfErrors());
    if (result.calibration().variables().classes().isPresent()) {
      return Stream.of(
              section("Test rows", tables.test(), OVERALL),
              section("Test rows by class", tables.testConfusion(), CONFUSION),
              section("Validation", tables.errors(), origin + " " + OVERALL),
              section("Validation by class", tables.confusion(), CONFUSION))
          .flatMap(Optional::stream)
          .toList();
    }
    String validation = origin + result.assessment().map(this::gains).orElse("");
    return Stream.of(
            section(
                "Test rows",
                tables.test(),
                "Bias is predicted less observed; a p below 0.05 means that it is no accident. Slope and intercept regress observed on predicted."),
            section(
                "Correction",
                tables.correction(),
                "The model includes this. The validation and its charts are from before."),
            section("Validation", tables.errors(), validation))
        .flatMap(Optional::stream)
        .toList();
  }

  /** The tables below the charts. */
  private List<Map<String, Object>> details() {
    List<Map<String, Object>> sections = new ArrayList<>();
    outliers().ifPresent(sections::add);
    for (List<List<String>> members : new SummaryTables(result).members(Integer.MAX_VALUE)) {
      section(
              "The blend",
              members,
              "These errors chose the members, so they are optimistic. "
                  + String.join(" ", result.choice().leftOut()))
          .ifPresent(sections::add);
    }
    return sections;
  }

  private String gains(Assessment assessment) {
    double[] plain = assessment.plainRmse();
    double[] own = assessment.rmse();
    return IntStream.range(0, plain.length)
        .filter(r -> plain[r] > 0)
        .mapToObj(
            r ->
                String.format(
                    Locale.ROOT,
                    " For %s the error is %.0f%% %s than plain PLS's.",
                    result.responses().get(r),
                    Math.abs(100 * own[r] / plain[r] - 100),
                    own[r] > plain[r] ? "higher" : "lower"))
        .collect(Collectors.joining());
  }

  private Optional<Map<String, Object>> outliers() {
    List<Outlier> all = Outlier.among(result);
    List<Outlier> shown =
        all.subList(
            0, Math.min(Math.max(MOST_OUTLIERS, result.suspects().rows().size()), all.size()));
    Stream<List<String>> rows =
        shown.stream()
            .map(
                of ->
                    List.of(
                        Integer.toString(of.row()), of.label(), String.join("; ", of.reasons())));
    String note =
        (all.size() > shown.size()
                ? "The worst " + shown.size() + " of " + all.size() + "; 'ppls export' lists all. "
                : "")
            + "Drop a row only if you find a fault in it, or the errors will be too good. To drop all of these:";
    return section(
            "Rows to look at",
            all.isEmpty()
                ? List.of()
                : Stream.concat(Stream.of(List.of("row", "label", "why")), rows).toList(),
            note)
        .map(
            section -> {
              section.put("kind", "words");
              section.put(
                  "code",
                  new Recipe(result).dropping(shown.stream().map(Outlier::row).sorted().toList()));
              return section;
            });
  }

  static Optional<Map<String, Object>> section(
      String title, List<List<String>> table, String note) {
    if (table.isEmpty()) {
      return Optional.empty();
    }
    List<String> header =
        table.get(0).stream().map(heading -> heading.replaceAll("^([QR])2$", "$1²")).toList();
    return Optional.of(
        new HashMap<>(
            Map.of(
                "title",
                title,
                "header",
                header,
                "rows",
                table.stream().skip(1).map(cells -> Map.of("cells", cells)).toList(),
                "note",
                note)));
  }

  private List<Map<String, String>> provenance() {
    Provenance provenance = result.origin().provenance();
    List<Map<String, String>> facts = new ArrayList<>();
    BiConsumer<String, String> add =
        (name, value) -> facts.add(Map.of("name", name, "value", value));
    add.accept("Job", result.origin().jobId());
    new TreeMap<>(result.origin().labels())
        .forEach((name, value) -> add.accept("Label " + name, value));
    if (provenance.getTopic() != null) {
      add.accept(
          "Origin",
          provenance.getTopic()
              + ", partition "
              + provenance.getPartition()
              + ", offset "
              + provenance.getOffset());
    }
    add.accept("Data SHA-256", requireNonNullElse(provenance.getDataSha256(), "unknown"));

    add.accept(
        "Computed by",
        String.format(
            "ppls %s: %s, %s form, %s kernels",
            provenance.getVersion(),
            result.origin().effort(),
            provenance.getForm(),
            provenance.getKernels()));
    return facts;
  }
}
