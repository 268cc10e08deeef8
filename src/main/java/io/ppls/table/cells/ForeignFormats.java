package io.ppls.table.cells;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.ppls.error.JobException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recognises common formats that cannot be read, and tells the user how to convert each. */
final class ForeignFormats {
  static final int HEAD_BYTES = 484;

  private static final String FROM_R = "load it in R and save the table with write.csv";

  private ForeignFormats() {}

  static void refuse(byte[] head) {
    String advice = advice(new String(head, ISO_8859_1));
    if (advice != null) {
      throw new JobException(INVALID_DATA, "The file is %s.", advice);
    }
  }

  private static @Nullable String advice(String head) {
    if (head.startsWith("\u00D0\u00CF\u0011\u00E0")) {
      return "an old .xls workbook, or one with a password. Save it as .xlsx without a password, or as CSV";
    }
    if (head.startsWith(FileKinds.STAGED_TABLE)) {
      return "a table that was staged for a job. Only a worker of the sender's version or later reads it, as the job's own data";
    }
    if (head.startsWith("\n\n\u00FE\u00FE")) {
      return "a Bruker OPUS file. Save it from OPUS as JCAMP-DX or as a data point table";
    }
    if (head.startsWith("MATLAB ") && head.startsWith(" MAT-file", 10)) {
      return "a MATLAB file of version 7.3, or a damaged one. Load it in MATLAB, and save it again with save('data.mat', '-v7')";
    }
    if (Stream.of("RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n", "X\n\0\0\0").anyMatch(head::startsWith)) {
      return "R data (.RData or .rds). To export it, " + FROM_R;
    }
    boolean bzip2 = head.startsWith("BZh") && head.startsWith("1AY&SY", 4);
    if (bzip2 || head.startsWith("\u00FD7zXZ\0")) {
      return "compressed with "
          + (bzip2 ? "bzip2" : "xz")
          + ". If it is R data (.RData or .rds), "
          + FROM_R
          + "; otherwise unpack it, or use gzip";
    }
    // ASD and SPC have such short signatures that a text file could start with them.
    if (head.indexOf(0) < 0 || head.length() < 256) {
      return null;
    }
    if (head.startsWith("ASD") || (head.startsWith("as") && Character.isDigit(head.charAt(2)))) {
      return "an ASD spectrum. Export it as text with ViewSpec Pro";
    }
    return (head.charAt(1) == 'K' && head.charAt(7) == 0)
            || (head.charAt(1) == 'M' && head.charAt(3) == 0)
        ? "a Galactic SPC file. Export it as JCAMP-DX or CSV from the instrument's software"
        : null;
  }
}
