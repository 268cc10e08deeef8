package io.ppls.table.join;

import org.jspecify.annotations.Nullable;

/**
 * What the user says about pairing samples with a reference.
 *
 * @param columns the key's column, or several with commas between them; null to detect it
 * @param average whether a key that the reference repeats gets the mean of its rows
 */
public record JoinOptions(@Nullable String columns, boolean average) {
  public static final JoinOptions DETECTED = new JoinOptions(null, false);
}
