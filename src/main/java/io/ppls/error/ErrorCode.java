package io.ppls.error;

/** Why a job failed. The names are published in results, so they never change. */
public enum ErrorCode {
  INVALID_SPEC,
  UNKNOWN_COLUMN,
  INVALID_DATA,
  MISSING_VALUE,
  INFINITE_VALUE,
  RAGGED_ROWS,
  TOO_FEW_ROWS,
  TOO_MANY_FOLDS,
  INVALID_PENALTY,
  NUMERICAL_RANGE,
  LIMIT_EXCEEDED,
  INVALID_MODEL,
  UNDECODABLE,
  TIMEOUT,
  INTERNAL_ERROR
}
