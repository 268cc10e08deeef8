package io.ppls.diagnostics;

import java.util.Optional;

/**
 * The spaces in which a new row is compared with a model's training rows.
 *
 * @param own the model's own components; least squares and blends have none
 * @param principal the predictors' principal components, for a model without loadings of its own,
 *     or one that failed scans have bent
 */
public record Domains(Optional<ApplicabilityDomain> own, Optional<ApplicabilityDomain> principal) {

  /** The one that gives a row's Q and its novelty. */
  public Optional<ApplicabilityDomain> forNovelty() {
    return principal.or(() -> own);
  }
}
