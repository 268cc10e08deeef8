package io.ppls.spec;

import io.ppls.table.Table;

/** The scans of some standards on the data's instrument, and on the one that the model is for. */
public record TransferScans(Table from, Table to) {
  /** The names of their tables in a job. */
  public static final String FROM = "transferFrom";

  public static final String TO = "transferTo";
}
