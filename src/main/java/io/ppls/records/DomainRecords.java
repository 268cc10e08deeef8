package io.ppls.records;

import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Domain;
import io.ppls.avro.FittedStep;
import io.ppls.avro.Model;
import io.ppls.avro.Projection;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.Domains;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.model.Pipeline;
import io.ppls.spec.Doubles;
import java.util.List;
import java.util.Optional;

/**
 * A model's applicability domains, to the fields {@code projection} and {@code domain} and back.
 */
final class DomainRecords {
  private DomainRecords() {}

  static void write(Domains domains, Model record) {
    record.setProjection(domains.own().map(DomainRecords::projection).orElse(null));
    domains
        .forNovelty()
        .filter(found -> !Double.isNaN(found.limit()))
        .ifPresent(found -> record.setDomain(new Domain(List.of(), null, found.limit())));
    domains
        .principal()
        .ifPresent(
            found -> {
              Domain domain = requireNonNull(record.getDomain());
              int predictors = record.getPredictors().size();
              List<StoredStage> stages = StageWriter.write(found.features());
              List<FittedStep> steps = StepFields.write(stages, predictors);
              if (StepFields.read(steps, predictors).equals(stages)) {
                domain.setPreprocessing(steps);
              } else {
                domain.setStages(stages.stream().map(StoredStage::write).toList());
              }
              domain.setProjection(projection(found));
            });
  }

  static Domains read(Model record, io.ppls.model.Model model) {
    Domain domain = record.getDomain();
    Checked.require(domain == null || domain.getLimit() > 0, "domain");
    double limit = domain == null ? Double.NaN : domain.getLimit();
    Optional<ApplicabilityDomain> own =
        Optional.ofNullable(record.getProjection())
            .flatMap(
                projection ->
                    model
                        .single()
                        .map(
                            only ->
                                read(
                                    projection,
                                    only.features(),
                                    only.linear().coefficients()[0].length,
                                    limit)));
    if (domain == null || domain.getProjection() == null) {
      return new Domains(own, Optional.empty());
    }
    int predictors = record.getPredictors().size();
    List<StoredStage> stages =
        domain.getStages() == null
            ? StepFields.read(domain.getPreprocessing(), predictors)
            : domain.getStages().stream().map(StoredStage::read).toList();
    return new Domains(
        own,
        Optional.of(
            read(
                domain.getProjection(),
                StageReader.preprocessing(stages, predictors),
                predictors,
                limit)));
  }

  private static Projection projection(ApplicabilityDomain domain) {
    ScoreSpace space = domain.space();
    return new Projection(
        list(space.center()),
        list(space.scales()),
        lists(space.rotation()),
        lists(space.loadings()),
        list(space.variances()),
        Doubles.finite(domain.t2Limit()),
        Doubles.finite(domain.qLimit()));
  }

  private static ApplicabilityDomain read(
      Projection projection, Pipeline features, int columns, double limit) {
    int count = projection.getRotation().size();
    return new ApplicabilityDomain(
        features,
        new ScoreSpace(
            Checked.vector(projection.getCenter(), columns, "center"),
            Checked.vector(projection.getScales(), columns, "scales"),
            Checked.matrix(projection.getRotation(), count, columns, "rotation"),
            Checked.matrix(
                projection.getLoadings(),
                projection.getLoadings().isEmpty() ? 0 : count,
                columns,
                "loadings"),
            Checked.vector(projection.getScoreVariances(), count, "scoreVariances")),
        requireNonNullElse(projection.getT2Limit(), Double.POSITIVE_INFINITY),
        requireNonNullElse(projection.getQLimit(), Double.POSITIVE_INFINITY),
        limit);
  }
}
