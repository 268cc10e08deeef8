package io.ppls.records;

import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Model;
import io.ppls.avro.Projection;
import io.ppls.design.Terms;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.model.FeatureMap;
import io.ppls.spec.Doubles;
import java.util.List;
import java.util.Optional;

/** Components and domains, to their Avro records and back. */
public final class DomainRecords {
  private DomainRecords() {}

  public static Projection write(ScoreSpace space, double t2Limit, double qLimit) {
    return new Projection(
        list(space.center()),
        list(space.scales()),
        lists(space.rotation()),
        lists(space.loadings()),
        list(space.variances()),
        Doubles.finite(t2Limit),
        Doubles.finite(qLimit));
  }

  /** For a model whose own projection is not its domain. */
  public static io.ppls.avro.Domain write(ApplicabilityDomain domain) {
    FeatureMap features = domain.features();
    return new io.ppls.avro.Domain(
        ModelWriter.steps(features.preprocessing().steps(), features.terms().predictors()),
        write(domain.space(), domain.t2Limit(), domain.qLimit()),
        domain.limit());
  }

  /** The model's own components, if it has any. */
  public static Optional<ApplicabilityDomain> own(Model model, FeatureMap features) {
    double limit = model.getDomain() == null ? 1 : model.getDomain().getLimit();
    return Optional.ofNullable(model.getProjection())
        .filter(projection -> model.getMembers() == null)
        .map(projection -> read(projection, features, limit));
  }

  /** The principal components that stand in for them, if there are any. */
  public static Optional<ApplicabilityDomain> principal(Model model) {
    int predictors = model.getPredictors().size();
    return Optional.ofNullable(model.getDomain())
        .filter(domain -> domain.getProjection() != null)
        .map(
            domain ->
                read(
                    requireNonNull(domain.getProjection()),
                    new FeatureMap(
                        ModelReader.preprocessing(domain.getPreprocessing(), predictors),
                        new Terms(predictors, List.of(), List.of()),
                        null),
                    domain.getLimit()));
  }

  private static ApplicabilityDomain read(
      Projection projection, FeatureMap features, double limit) {
    ModelReader.require(limit > 0, "domain");
    return new ApplicabilityDomain(
        features,
        ModelReader.read(projection, features.columns()),
        requireNonNullElse(projection.getT2Limit(), Double.POSITIVE_INFINITY),
        requireNonNullElse(projection.getQLimit(), Double.POSITIVE_INFINITY),
        limit);
  }
}
