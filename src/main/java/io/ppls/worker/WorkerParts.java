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
    Clock clock,
    Clients clients,
    Topics topics,
    WorkerLimits limits,
    Scheduler scheduler,
    Handovers handovers,
    Takeovers takeovers,
    Peers peers,
    PeerListener listener,
    Publications publications,
    Health health,
    WorkerMetrics metrics) {}
