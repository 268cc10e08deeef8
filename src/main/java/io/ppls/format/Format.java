package io.ppls.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;

/**
 * The versions of the Avro schemas, oldest first. Each only appends to the one before. The last is
 * in schemas/, and each released one in schemas/released/NUMBER. None may ever be removed, because
 * single-object encoding names a schema only by its fingerprint.
 */
public enum Format {
  ONE("1"),
  TWO("2"),
  THREE("3");

  /** The format of the generated records. */
  public static final Format CURRENT = values()[values().length - 1];

  /** Where the build puts the folder schemas/. */
  private static final String RESOURCES = "/io/ppls/wire/";

  private final String number;

  Format(String number) {
    this.number = number;
  }

  /** As in the setting jobs.format and in the folders of schemas/released. */
  public String number() {
    return number;
  }

  public static List<String> numbers() {
    return Arrays.stream(values()).map(Format::number).toList();
  }

  public static Format numbered(String number) {
    return values()[numbers().indexOf(number)];
  }

  /** The names of the schema files, of which an older format may lack some. */
  public static List<String> messages() {
    return List.of("FitJob", "FitResult", "JobMetrics", "WorkerNote", "JobCancel", "MetricsBlock");
  }

  /**
   * The text of a message's schema file. For a message that this format lacks, it is that of the
   * format that introduced the message.
   */
  public String schemaText(String message) {
    String folder = this == CURRENT ? "" : "released/" + number() + "/";
    try (InputStream file =
        Format.class.getResourceAsStream(RESOURCES + folder + message + ".avsc")) {
      if (file != null) {
        return new String(file.readAllBytes(), UTF_8);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (this == CURRENT) {
      throw new IllegalArgumentException("No format has a message named " + message + ".");
    }
    return values()[numbers().indexOf(number) + 1].schemaText(message);
  }
}
