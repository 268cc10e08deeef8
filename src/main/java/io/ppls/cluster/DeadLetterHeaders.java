package io.ppls.cluster;

import java.util.Set;

/** The headers that are appended to a dead letter's own. All values are text in UTF-8. */
public final class DeadLetterHeaders {
  public static final String CODE = "ppls.error.code";
  public static final String MESSAGE = "ppls.error.message";
  public static final String TOPIC = "ppls.origin.topic";
  public static final String PARTITION = "ppls.origin.partition";
  public static final String OFFSET = "ppls.origin.offset";

  /** Present if the record itself was too large to copy, and is only at its origin. */
  public static final String OMITTED = "ppls.value.omitted";

  public static final Set<String> ALL = Set.of(CODE, MESSAGE, TOPIC, PARTITION, OFFSET, OMITTED);

  private DeadLetterHeaders() {}
}
