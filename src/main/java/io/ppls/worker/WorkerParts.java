package io.ppls.worker;

import io.ppls.cluster.Clients;
import io.ppls.cluster.Topics;

/**
 * What outlives a session.
 *
 * @param instance tells this process from every other, and from its own earlier lives
 */
record WorkerParts(
    String instance,
    Clients clients,
    Topics topics,
    WorkerLimits limits,
    Scheduler scheduler,
    Handovers handovers,
    Peers peers,
    PeerListener listener,
    Publications publications,
    Health health,
    WorkerMetrics metrics) {
  Takeovers takeovers() {
    return new Takeovers(peers, limits.handover());
  }
}
