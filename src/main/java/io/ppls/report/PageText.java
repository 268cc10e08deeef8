package io.ppls.report;

import static io.ppls.error.Numbers.brief;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Assessment;
import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.avro.Provenance;
import io.ppls.avro.Warning;
import io.ppls.error.Numbers;
import io.ppls.result.Description;
import io.ppls.wire.PlainJson;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** The words and tables of the page, as the template's fields. */
record PageText(FitResult result) {
  Map<String, Object> fields() throws IOException {
    Description description = new Description(result);
    Verdict verdict = Verdict.of(result);
    Model model = requireNonNull(result.getModel());
    Map<String, Object> fields = new HashMap<>();
    fields.put("jobId", result.getJobId());
    fields.put("grade", verdict.grade());
    fields.put("headline", verdict.headline());
    fields.put("detail", verdict.detail());
    fields.put(
        "model",
        description.method()
            + ", "
            + description.choice()
            + "; "
            + description.data()
            + ", "
            + description.validation()
            + "."
            + description.columns().map(columns -> " " + columns + ".").orElse(""));
    fields.put("validated", result.getValidation() != null);
    fields.put("automatic", description.isAutomatic());
    Optional.ofNullable(result.getAssessment())
        .ifPresent(assessment -> fields.put("blend", blend(assessment, model.getResponses())));
    fields.put("warnings", result.getWarnings().stream().map(Warning::getMessage).toList());
    fields.put("hasWarnings", !result.getWarnings().isEmpty());
    fields.put("errors", description.errors());
    fields.put("several", model.getResponses().size() > 1);
    fields.put("responses", model.getResponses());
    fields.put("sampleNote", sampleNote());
    fields.put("provenance", provenance());
    StringWriter spec = new StringWriter();
    PlainJson.write(description.spec(), spec);
    fields.put("spec", spec.toString());
    return fields;
  }

  private static Map<String, Object> blend(Assessment assessment, List<String> responses) {
    return Map.of(
        "leftOut",
        assessment.getLeftOut(),
        "each",
        IntStream.range(0, responses.size())
            .mapToObj(r -> members(assessment, r, responses.get(r)))
            .toList());
  }

  private static Map<String, Object> members(Assessment assessment, int response, String name) {
    List<Map<String, String>> members =
        assessment.getCandidates().stream()
            .filter(candidate -> candidate.getWeights().get(response) > 0)
            .sorted(Comparator.comparingDouble(candidate -> -candidate.getWeights().get(response)))
            .map(
                candidate ->
                    Map.of(
                        "name", candidate.getName(),
                        "weight", brief(candidate.getWeights().get(response), 2),
                        "rmse", brief(candidate.getRmse().get(response))))
            .toList();
    List<String> plain =
        assessment.getPlainRmse().stream().skip(response).limit(1).map(Numbers::brief).toList();
    return Map.of("response", name, "members", members, "plain", plain);
  }

  private String sampleNote() {
    Diagnostics diagnostics = result.getDiagnostics();
    int rows = requireNonNull(result.getProvenance()).getRows();
    return diagnostics == null || diagnostics.getRows().size() == rows
        ? ""
        : String.format(
            Locale.ROOT,
            "The plots of rows show %,d of the %,d, evenly spaced.",
            diagnostics.getRows().size(),
            rows);
  }

  private List<Map<String, String>> provenance() {
    Provenance provenance = requireNonNull(result.getProvenance());
    List<Map<String, String>> facts = new ArrayList<>();
    BiConsumer<String, String> add =
        (name, value) -> facts.add(Map.of("name", name, "value", value));
    add.accept("Job", result.getJobId());
    new TreeMap<>(result.getLabels()).forEach((name, value) -> add.accept("Label " + name, value));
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
    double millis = result.getTimings() == null ? 0 : result.getTimings().getFitMillis();
    add.accept(
        "Computed by",
        String.format(
            "ppls %s: %s in %s ms, %s form, %s kernels",
            provenance.getVersion(),
            Description.count(provenance.getFits(), "fit"),
            brief(Math.ceil(millis)),
            provenance.getForm(),
            provenance.getKernels()));
    return facts;
  }
}
