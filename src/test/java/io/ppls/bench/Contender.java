package io.ppls.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.wire.Codec;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;

/**
 * Fits jobs on request, in a JVM of its own. It uses only what the release has too, so it runs on
 * either build. A request is a line with "warm" or "time", the seconds to spend, and a file that
 * holds the job. The answer is the time of the warm-up, or the median time of one fit.
 */
final class Contender {
  private Contender() {}

  public static void main(String[] unused) throws IOException {
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      String[] words = line.split(" ", 3);
      FitJob job = Codec.jobs().decode(Files.readAllBytes(Path.of(words[2])));
      Supplier<?> fit = () -> Ppls.fit(job).getModel();
      double seconds = Double.parseDouble(words[1]);
      System.out.println(
          words[0].equals("warm")
              ? Stopwatch.warmUp(fit, seconds)
              : Stopwatch.median(Stopwatch.times(fit, seconds, 1)));
    }
  }
}
