package io.ppls.worker;

import io.ppls.cluster.Clients;
import io.ppls.cluster.Topics;
import io.ppls.worker.handover.Handovers;
import io.ppls.worker.handover.PeerListener;
import io.ppls.worker.handover.Peers;
import io.ppls.worker.handover.Takeovers;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Scheduler;
import io.ppls.worker.scheduling.WorkerLimits;

/**
 * The parts of a worker that outlive a {@link GroupSession}.
 *
 * @param instance a random id of this process, which changes at every restart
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
