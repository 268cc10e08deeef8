package io.ppls.cli;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNullElse;

import io.ppls.cluster.Causes;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.UnavailableException;
import io.ppls.error.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.util.Set;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns an exception into a message and an exit status. Only a bug gets a stack trace. */
record Failures(Terminal terminal)
    implements CommandLine.IParameterExceptionHandler, CommandLine.IExecutionExceptionHandler {
  @Override
  public int handleParseException(ParameterException fault, String[] arguments) {
    CommandLine command = fault.getCommandLine();
    if (arguments.length == 0) {
      command.usage(terminal.err());
      return Exit.USAGE;
    }
    String message = String.valueOf(fault.getMessage());
    if (fault instanceof UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      // Only the name is shown, because what follows an equals sign may be a secret.
      String given = unmatched.getUnmatched().get(0).replaceAll("(?s)=.*", "");
      Set<String> known =
          given.startsWith("-")
              ? command.getCommandSpec().optionsMap().keySet()
              : command.getSubcommands().keySet();
      message = "Did not expect " + quote(given) + "." + Names.suggestion(given, known);
    }
    String sentence = message.matches("(?s).*[.?]") ? message : message + ".";
    String name = command.getCommandSpec().qualifiedName();
    return report(sentence + " See '" + name + " --help'.", Exit.USAGE);
  }

  @Override
  public int handleExecutionException(
      Exception fault, CommandLine command, CommandLine.ParseResult parsed) {
    Throwable cause =
        fault instanceof UncheckedIOException || fault instanceof CommandLine.ExecutionException
            ? requireNonNullElse(fault.getCause(), fault)
            : fault;
    if (cause instanceof UsageException
        || cause instanceof JobException
        || cause instanceof InvalidPathException) {
      return report(FlagWords.of(String.valueOf(cause.getMessage())), Exit.USAGE);
    }
    if (cause instanceof FileSystemException file) {
      String reason =
          requireNonNullElse(
              file.getReason(),
              file instanceof AccessDeniedException ? "permission denied" : "not possible");
      return report(
          "Cannot use " + quote(String.valueOf(file.getFile())) + ": " + reason + ".", Exit.USAGE);
    }
    if (cause instanceof AuthenticationException || cause instanceof AuthorizationException) {
      return report(
          "Kafka refused us: %s. Check the kafka.* settings and this user's rights."
              .formatted(Causes.describe(cause)),
          Exit.FAILED);
    }
    if (cause instanceof KafkaException) {
      return report(
          "Kafka does not answer ("
              + Causes.describe(cause)
              + "). Check --bootstrap-server, or start one with 'ppls broker'.",
          Exit.FAILED);
    }
    if (cause instanceof UnavailableException || cause instanceof IOException) {
      return report(Causes.describe(cause), Exit.FAILED);
    }
    if (cause instanceof OutOfMemoryError) {
      return outOfMemory();
    }
    cause.printStackTrace(terminal.err());
    return report("This is a fault in ppls. Please report it with the lines above.", Exit.FAILED);
  }

  int outOfMemory() {
    return report(String.valueOf(JobException.outOfMemory().getMessage()), Exit.FAILED);
  }

  private int report(String message, int status) {
    terminal.error(message);
    return status;
  }
}
