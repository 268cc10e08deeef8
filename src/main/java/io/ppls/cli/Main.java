package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Model;
import io.ppls.records.Version;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
    name = "ppls",
    description = "Cross-validated penalized partial least squares, through Kafka or on the spot.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.VersionLine.class,
    usageHelpAutoWidth = true,
    sortOptions = false,
    synopsisSubcommandLabel = "COMMAND")
public final class Main {
  private static final List<Map.Entry<String, Function<Terminal, Object>>> COMMANDS =
      List.of(
          Map.entry("demo", DemoCommand::new),
          Map.entry("fit", FitCommand::new),
          Map.entry("predict", PredictCommand::new),
          Map.entry("evaluate", EvaluateCommand::new),
          Map.entry("correct", CorrectCommand::new),
          Map.entry("select", SelectCommand::new),
          Map.entry("export", ExportCommand::new),
          Map.entry("report", ReportCommand::new),
          Map.entry("broker", BrokerCommand::new),
          Map.entry("worker", WorkerCommand::new),
          Map.entry("submit", SubmitCommand::new),
          Map.entry("result", ResultCommand::new),
          Map.entry("status", StatusCommand::new),
          Map.entry("cancel", CancelCommand::new),
          Map.entry("dead-letters", DeadLettersCommand::new),
          Map.entry("recover", RecoverCommand::new));

  private static final Set<String> WITHOUT_KAFKA =
      Set.of("fit", "predict", "evaluate", "correct", "select", "export", "report");

  private Main() {}

  public static void main(String[] arguments) {
    bypassLauncherFilter();
    if (arguments.length > 0 && WITHOUT_KAFKA.contains(arguments[0])) {
      // These log nothing, and Logback is slow to start.
      System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
      System.setProperty("slf4j.internal.verbosity", "WARN");
      preloadSchemas();
    }
    PrintWriter out =
        new PrintWriter(
            new BufferedWriter(
                new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8), 1 << 16));
    PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    boolean interactive = Boolean.getBoolean("ppls.terminal");
    System.exit(run(new Terminal(System.in, out, err, System.getenv(), interactive), arguments));
  }

  /** On a terminal the launcher filters standard error. Our messages bypass it to stay in order. */
  private static void bypassLauncherFilter() {
    String terminal = System.getProperty("ppls.stderr");
    try {
      if (terminal != null) {
        System.setErr(
            new PrintStream(new FileOutputStream(terminal, /* append= */ true), true, UTF_8));
      }
    } catch (FileNotFoundException notWritable) {
      // The terminal may not be writable, as after su. Messages then go through the filter.
    }
  }

  /** Parsing Avro's schemas takes as long as parsing the arguments, so the two run in parallel. */
  private static void preloadSchemas() {
    Thread thread =
        new Thread(
            () -> {
              FitSpec.getClassSchema();
              FitResult.getClassSchema();
              Model.getClassSchema();
            });
    thread.setDaemon(true);
    thread.start();
  }

  static int run(Terminal terminal, String... arguments) {
    CommandLine commandLine = new CommandLine(new Main());
    // Picocli is slow to inspect a command, so only the one that is called is registered.
    String called = arguments.length > 0 ? arguments[0] : "";
    boolean known = COMMANDS.stream().anyMatch(command -> command.getKey().equals(called));
    COMMANDS.stream()
        .filter(command -> !known || command.getKey().equals(called))
        .forEach(
            command ->
                commandLine.addSubcommand(command.getKey(), command.getValue().apply(terminal)));
    Failures failures = new Failures(terminal);
    commandLine
        .setOut(terminal.out())
        .setErr(terminal.err())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(failures)
        .setExecutionExceptionHandler(failures);
    try {
      int status = commandLine.execute(arguments);
      return terminal.out().checkError() && status == Exit.DONE ? Exit.FAILED : status;
    } catch (OutOfMemoryError e) {
      // Picocli passes exceptions to the handler, but not errors.
      return failures.outOfMemory();
    }
  }

  static final class VersionLine implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"ppls " + Version.CURRENT};
    }
  }
}
