package io.ppls;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitSpec;
import io.ppls.cluster.Setting;
import io.ppls.error.ErrorCode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The reference pages list what the code has. */
class DocsTest {
  @Test
  void everyErrorCode() throws IOException {
    String page = page("guarantee");
    assertThat(ErrorCode.values())
        .allSatisfy(code -> assertThat(page).contains("| `" + code + "` |"));
  }

  @Test
  void everySettingWithItsDefault() throws IOException {
    String page = page("operations");
    assertThat(Setting.values())
        .allSatisfy(
            setting ->
                assertThat(page)
                    .contains(
                        "| `"
                            + setting.key()
                            + "` | "
                            + (setting.defaultValue().isEmpty()
                                ? ""
                                : "`" + setting.defaultValue() + "`")));
  }

  @Test
  void everySpecField() throws IOException {
    String page = page("spec");
    assertThat(FitSpec.getClassSchema().getFields())
        .allSatisfy(field -> assertThat(page).contains("`" + field.name()));
  }

  private static String page(String name) throws IOException {
    return Files.readString(Path.of("docs", name + ".md"));
  }
}
