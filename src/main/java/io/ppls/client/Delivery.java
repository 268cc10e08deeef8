package io.ppls.client;

/**
 * How a job is sent.
 *
 * @param priority among the jobs that a worker holds, a higher one starts first
 * @param once whether to send nothing if the job's id is queued, running or has succeeded
 */
public record Delivery(int priority, boolean once) {
  public static final Delivery PLAIN = new Delivery(0, false);
}
