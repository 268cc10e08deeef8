package io.ppls.worker;

import io.ppls.cluster.Causes;
import io.ppls.error.UnavailableException;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.InconsistentGroupProtocolException;
import org.apache.kafka.common.errors.InvalidSessionTimeoutException;
import org.apache.kafka.common.errors.InvalidTxnTimeoutException;
import org.apache.kafka.common.errors.UnreleasedInstanceIdException;
import org.apache.kafka.common.errors.UnsupportedAssignorException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/** Kafka's errors that neither waiting nor starting over can mend. */
final class FatalErrors {
  private static final String SAME_INSTANCE =
      "Another worker has this kafka.group.instance.id. Give each its own, or remove the setting.";
  private static final String SETTINGS =
      "Kafka will not work with these kafka.* settings. Correct them.";

  private static final Set<Class<?>> WRONG_SETTINGS =
      Set.of(
          InconsistentGroupProtocolException.class,
          InvalidSessionTimeoutException.class,
          InvalidTxnTimeoutException.class,
          UnsupportedAssignorException.class,
          UnsupportedVersionException.class);

  private FatalErrors() {}

  /**
   * A worker that has been a member may clash with its own expiring membership, so that is not
   * fatal.
   */
  static Optional<UnavailableException> of(Throwable fault, boolean wasMember) {
    for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
      boolean sameInstance =
          cause instanceof FencedInstanceIdException
              || (cause instanceof UnreleasedInstanceIdException && !wasMember);
      if (sameInstance || WRONG_SETTINGS.contains(cause.getClass())) {
        String remedy = sameInstance ? SAME_INSTANCE : SETTINGS;
        return Optional.of(
            new UnavailableException(remedy + " Kafka said: " + Causes.describe(fault)));
      }
    }
    return Optional.empty();
  }
}
