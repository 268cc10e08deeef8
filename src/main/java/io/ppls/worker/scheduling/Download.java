package io.ppls.worker.scheduling;

import io.ppls.source.LoadedData;

/**
 * The table that a job's uri gave.
 *
 * @param bytes the heap that was reserved to read it
 */
public record Download(LoadedData data, long bytes, double readMillis) {}
