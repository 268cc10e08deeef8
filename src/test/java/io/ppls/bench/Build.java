package io.ppls.bench;

import io.ppls.testing.JavaProcess;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A build of ppls, which runs in processes of its own with this JVM's options. */
record Build(String classPath) {
  /** The release that the checkout is measured against. */
  static final String RELEASE = "178fee4";

  static Build ofCheckout() {
    return new Build(System.getProperty("java.class.path"));
  }

  /** Builds the release in the folder target, unless that is done. */
  static Build ofRelease() throws IOException {
    Path home = Files.createDirectories(Path.of("target", "release-" + RELEASE));
    String script =
        "[ -f %1$s/pom.xml ] || git archive %2$s | tar -x -C %1$s && %1$s/ppls --version";
    if (!Launcher.succeeds("sh", "-c", script.formatted(home, RELEASE))) {
      throw new IOException(
          "Cannot build " + RELEASE + ". A shallow clone needs 'git fetch --unshallow'.");
    }
    Path ownClasses =
        Path.of(
            URI.create(
                Contender.class.getProtectionDomain().getCodeSource().getLocation().toString()));
    return new Build(home.resolve("target/program/lib") + "/*" + File.pathSeparator + ownClasses);
  }

  ProcessBuilder java(Class<?> main, List<String> arguments) {
    List<String> command = new ArrayList<>(List.of(JavaProcess.tool("java")));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(List.of("-cp", classPath, main.getName()));
    command.addAll(arguments);
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
  }
}
