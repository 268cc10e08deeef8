package io.ppls.cluster;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * The committed state of one partition. Every offset below {@code next} has its result, except the
 * open ones. So its size depends on the unfinished jobs, and not on how many have overtaken them.
 *
 * <p>docs/messages.md gives its form as offset metadata. Workers of format 1 must be able to parse
 * that during an upgrade, or they would repeat results. So the topic's tag is appended to the
 * owner, and a lent job is marked by a leading zero.
 *
 * @param owner the worker process that wrote it
 * @param topicTag as {@link Topics#jobsTopicTag} gives it, or empty if it was not recorded
 */
public record Checkpoint(
    long next, String owner, String topicTag, NavigableMap<Long, OpenJob> open) {
  private static final Pattern FORMAT =
      Pattern.compile("ppls:1;at=(\\d{1,18});next=(\\d{1,18});by=(\\w{0,32});open=([\\d:*,]*)");
  private static final Pattern JOB = Pattern.compile("(\\d{1,15}):(\\d{1,3})(\\*?)");
  private static final int TAG_LENGTH = 16;

  /** Where an open job is. */
  public enum JobState {
    WAITING,
    RUNNING,
    /** It is running on an earlier owner of the partition. */
    LENT
  }

  /** A job without a result, and how many workers have died while running it. */
  public record OpenJob(int deaths, JobState state) {}

  public static Checkpoint at(long offset) {
    return new Checkpoint(offset, "", "", new TreeMap<>());
  }

  /** Returns empty unless a worker wrote the metadata, and wrote it for this very offset. */
  public static Optional<Checkpoint> parse(OffsetAndMetadata committed) {
    Matcher whole = FORMAT.matcher(committed.metadata());
    if (!whole.matches() || Long.parseLong(whole.group(1)) != committed.offset()) {
      return Optional.empty();
    }
    NavigableMap<Long, OpenJob> open = new TreeMap<>();
    long offset = committed.offset();
    for (String entry : whole.group(4).isEmpty() ? new String[0] : whole.group(4).split(",", -1)) {
      Matcher job = JOB.matcher(entry);
      if (!job.matches()) {
        return Optional.empty();
      }
      offset += Long.parseLong(job.group(1));
      JobState state =
          !job.group(3).isEmpty()
              ? JobState.RUNNING
              : job.group(2).matches("0.+") ? JobState.LENT : JobState.WAITING;
      open.put(offset, new OpenJob(Integer.parseInt(job.group(2)), state));
    }
    String by = whole.group(3);
    int split = by.length() == 2 * TAG_LENGTH ? TAG_LENGTH : by.length();
    Checkpoint checkpoint =
        new Checkpoint(
            Long.parseLong(whole.group(2)), by.substring(0, split), by.substring(split), open);
    boolean consistent =
        checkpoint.firstUnfinished() == committed.offset()
            && open.tailMap(checkpoint.next).isEmpty();
    return consistent ? Optional.of(checkpoint) : Optional.empty();
  }

  /** Starts from 0 if nothing is committed, or if the commit was for an earlier topic. */
  public static Checkpoint of(@Nullable OffsetAndMetadata committed, String tag) {
    Checkpoint found = committed == null ? at(0) : parse(committed).orElse(at(committed.offset()));
    return found.topicTag.isEmpty() || found.topicTag.equals(tag) ? found : at(0);
  }

  public long firstUnfinished() {
    return open.isEmpty() ? next : open.firstKey();
  }

  public boolean isDone(long offset) {
    return offset < next && !open.containsKey(offset);
  }

  /** An offset that is not open counts as waiting. */
  public JobState stateOf(long offset) {
    OpenJob job = open.get(offset);
    return job == null ? JobState.WAITING : job.state;
  }

  public OffsetAndMetadata toCommit() {
    StringJoiner jobs = new StringJoiner(",");
    long previous = firstUnfinished();
    for (Map.Entry<Long, OpenJob> job : open.entrySet()) {
      JobState state = job.getValue().state;
      jobs.add(
          (job.getKey() - previous)
              + (state == JobState.LENT ? ":0" : ":")
              + job.getValue().deaths
              + (state == JobState.RUNNING ? "*" : ""));
      previous = job.getKey();
    }
    return new OffsetAndMetadata(
        firstUnfinished(),
        "ppls:1;at=%s;next=%s;by=%s%s;open=%s"
            .formatted(firstUnfinished(), next, owner, topicTag, jobs));
  }
}
