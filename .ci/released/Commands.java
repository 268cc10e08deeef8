import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.cli.Main;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.security.Permission;
import java.security.Policy;
import java.security.ProtectionDomain;

/**
 * Runs many commands of one build in one JVM, which saves a second for each. It calls nothing but
 * the main method, as the launcher does.
 *
 * <p>Each line of input is a command, with tabs between its words. The answer is the command's
 * standard output, its standard error and its exit status, each followed by a zero byte.
 */
public final class Commands {
  private Commands() {}

  @SuppressWarnings("removal") // Only a security manager can catch System.exit.
  public static void main(String[] unused) throws IOException {
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    System.setErr(new PrintStream(errors, true, UTF_8));
    Policy.setPolicy(
        new Policy() {
          @Override
          public boolean implies(ProtectionDomain domain, Permission permission) {
            return true;
          }
        });
    System.setSecurityManager(
        new SecurityManager() {
          @Override
          public void checkPermission(Permission permission) {}

          @Override
          public void checkExit(int status) {
            throw new Exit(status);
          }
        });
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      errors.reset();
      int status = run(line.split("\t"));
      System.out.writeBytes(("\0" + errors.toString(UTF_8) + "\0" + status + "\0").getBytes(UTF_8));
      System.out.flush();
    }
  }

  private static int run(String[] words) {
    try {
      Main.main(words);
      return 0;
    } catch (Exit exit) {
      return exit.status;
    } catch (RuntimeException | Error uncaught) {
      uncaught.printStackTrace();
      return 1;
    }
  }

  private static final class Exit extends SecurityException {
    private final int status;

    Exit(int status) {
      this.status = status;
    }
  }
}
