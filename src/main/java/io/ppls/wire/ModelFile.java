package io.ppls.wire;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.Names.quote;

import io.ppls.avro.FitResult;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A model on disk: an Avro container holding one FitResult. */
public final class ModelFile {
  private ModelFile() {}

  public static FitResult read(Path file) throws IOException {
    try {
      return Codec.results().decode(Files.readAllBytes(file));
    } catch (JobException e) {
      if (e.code() != ErrorCode.UNDECODABLE) {
        throw e;
      }
      if (String.valueOf(e.getMessage()).contains(AvroContainer.MISMATCH)) {
        throw new JobException(
            INVALID_MODEL,
            "%s is damaged: %s. Restore the file, or fit the model again.",
            quote(file.toString()),
            AvroContainer.MISMATCH);
      }
      throw new JobException(
          INVALID_MODEL,
          "%s is not a model file, or is damaged. Make one with 'ppls fit ... -o FILE'.",
          quote(file.toString()));
    }
  }

  public static void write(FitResult result, Path file) throws IOException {
    AtomicFile.write(file, Codec.results().encodeAsContainer(result));
  }
}
