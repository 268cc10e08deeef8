package io.ppls.cli;

import static io.ppls.error.Names.quote;

import io.ppls.error.UsageException;
import io.ppls.records.ResultReader;
import io.ppls.result.Result;
import io.ppls.wire.ModelFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Checks the files that a user names, before any long work depends on them. */
final class UserFiles {
  private UserFiles() {}

  static Result result(String modelFile) throws IOException {
    return ResultReader.read(ModelFile.read(existing(modelFile)));
  }

  static Path existing(String name) {
    Path file = Path.of(name);
    if (!Files.exists(file)) {
      throw new UsageException(
          "There is no file %s. Check the name and the current folder.", quote(name));
    }
    if (Files.isDirectory(file)) {
      throw new UsageException("%s is a folder. Name a file.", quote(name));
    }
    return file;
  }

  /** Refuses to overwrite an input with an output. */
  static void requireWritable(Path file, List<String> inputs) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (Files.isDirectory(file) || folder == null) {
      throw new UsageException("%s is a folder. Name a file to write.", quote(file.toString()));
    }
    if (!Files.isDirectory(folder) || !Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new UsageException(
          "Cannot write %s: its folder is missing or read-only. Choose another place.",
          quote(file.toString()));
    }
    for (String input : inputs) {
      if (Files.isRegularFile(file)
          && Files.exists(Path.of(input))
          && Files.isSameFile(file, Path.of(input))) {
        throw new UsageException(
            "Writing %s would overwrite an input. Choose another name.", quote(input));
      }
    }
  }
}
