package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

/** Reads the messages out of the source, so that a new one cannot name a spec's field unnoticed. */
class FlagWordsTest {
  private static final Pattern TEXT = Pattern.compile("\"((?:[^\"\\\\\\n]|\\\\.)*+)\"");

  /** These are for senders of jobs, for readers of the page, or already in the command's words. */
  private static final Pattern OTHER_READERS =
      Pattern.compile(".*/(cli|client|cluster|worker|broker|wire|records|onnx|report|source)/.*");

  /** These fields have no flag, so the user wrote them in a spec. */
  private static final Pattern ONLY_IN_A_SPEC =
      Pattern.compile(
          "penalty\\.(weights|matrix)|preprocessing\\.(options|name)|candidates\\.\\w+|^candidates has");

  @Test
  void noMessageNamesAFieldThatHasAFlag() throws IOException {
    List<String> fields =
        FitSpec.getClassSchema().getFields().stream().map(Schema.Field::name).toList();
    String any = String.join("|", fields);
    String compound =
        String.join("|", fields.stream().filter(name -> !name.matches("[a-z]+")).toList());
    Pattern named =
        Pattern.compile(
            String.join(
                "|",
                "\\b(" + compound + "|kennardStone|timeoutSeconds)\\b",
                "\\b(" + any + ")\\.[a-z]",
                "\\b([Ss]et|Remove|(it|them|those|cover) in) (" + any + ")\\b",
                "(^|\\. )(" + any + ") (is|has|names|needs|finds|chooses|draws|blends|compares)\\b",
                "(?<![-\\w])(scheme|basis|penalty|selection|method)s? [A-Z]{3}",
                "(?<![-\\w])auto\\b."));
    List<String> messages = messages();

    assertThat(messages.stream().filter(text -> named.matcher(text).find())).hasSizeGreaterThan(80);
    assertThat(
            messages.stream()
                .map(text -> ONLY_IN_A_SPEC.matcher(FlagWords.of(text)).replaceAll(""))
                .filter(text -> named.matcher(text).find()))
        .isEmpty();
  }

  @Test
  void everyFlagThatAMessageThenNamesExists() throws IOException {
    String help =
        Stream.of("submit", "fit", "predict", "evaluate", "correct", "select")
            .map(command -> Run.of(command, "--help").out())
            .collect(Collectors.joining())
            .replaceAll("--\\[no-](\\S+)", "--$1 --no-$1");

    assertThat(
            messages().stream()
                .flatMap(
                    text -> Pattern.compile("--[a-z][a-z-]+").matcher(FlagWords.of(text)).results())
                .map(MatchResult::group)
                .distinct())
        .allSatisfy(flag -> assertThat(help).contains(flag));
  }

  @Test
  void quotedNamesStayAsTheyAre() {
    assertThat(FlagWords.of("dropRows names 'maxComponents', but no row has that label."))
        .isEqualTo("--drop-rows names 'maxComponents', but no row has that label.");
  }

  private static List<String> messages() throws IOException {
    List<String> texts = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java/io/ppls"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (file.getNameCount() > 6 && !OTHER_READERS.matcher(file.toString()).matches()) {
          TEXT.matcher(Files.readString(file))
              .results()
              .forEach(found -> texts.add(found.group(1)));
        }
      }
    }
    return texts;
  }
}
