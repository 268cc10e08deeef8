package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command in a report, as a shell reads it, repeats the fit. */
class RepeatCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
gasoline | -y octane -x 1000:1500 --smooth --order 1 --preprocess snv,sg:7:2:1 --loo --jackknife | {}
gasoline | -y octane --method SIMPLS --scale --drop-rows 3,7:9 --kennard-stone 0.2 --repeats 2 --seed -4 | {}
gasoline | -y octane --auto --linear-only --outer-folds 2 --folds 3 | {"preprocessing": []}
additive | -y y --splines --basis-size 9 --knots QUANTILES --extrapolation LINEAR --method LEAST_SQUARES --missing MEAN | {}
additive | -y y,line --basis GAUSSIAN_KERNEL --scale-responses --weight-column noise --selection ONE_STANDARD_ERROR | {}
additive | -y y --exclude noise --block-selection --scheme CONTIGUOUS | {"penalty": {"type": "DIAGONAL", "weights": [1, 2, 3, 4]}}
additive | -y y --auto --outer-folds 0 | {"candidates": [{"name": "it's <b>", "scale": true}, {"method": "PCR"}]}
""")
  void itGivesTheSameModel(String example, String flags, String spec) throws Exception {
    Path data = Files.copy(Path.of("examples", example + ".csv"), folder.resolve("my $data's.csv"));
    Path model = folder.resolve("model");
    Path page = folder.resolve("page");
    JsonNode first =
        Run.of(
                "fit",
                data,
                List.of(flags.split(" ", -1)),
                "--spec",
                Files.writeString(folder.resolve("first.json"), spec),
                "--json",
                "-o",
                model)
            .succeeded()
            .json();
    Run.of("report", model, "-o", page).succeeded();
    Files.writeString(folder.resolve("spec.json"), block(page, "rest"));

    Process shell =
        new ProcessBuilder(
                "sh", "-c", "ppls() { printf '%s\\n' \"$@\"; }; " + block(page, "command"))
            .start();
    List<String> words =
        new String(shell.getInputStream().readAllBytes(), UTF_8)
            .lines()
            .map(
                word -> Files.exists(folder.resolve(word)) ? folder.resolve(word).toString() : word)
            .toList();

    assertThat(words).hasSizeLessThan(45);
    assertThat(Run.of(words, "--json").succeeded().json().get("model"))
        .isEqualTo(first.get("model"));
  }

  static String block(Path page, String id) throws IOException {
    Matcher block =
        Pattern.compile("<pre id=\"" + id + "\">(.*?)</pre>").matcher(Files.readString(page));
    String text = block.find() ? block.group(1) : "";
    return Pattern.compile("&#(\\d+);")
        .matcher(text)
        .replaceAll(code -> Character.toString(Integer.parseInt(code.group(1))))
        .replace("&quot;", "\"")
        .replace("&lt;", "<")
        .replace("&gt;", ">");
  }
}
