package io.ppls.cli;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitSpec;
import io.ppls.avro.TestRowsSpec;
import io.ppls.error.UsageException;
import io.ppls.table.stack.StackedRows;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The files or folders that a command reads as one table, as the user typed them. */
record DataFiles(List<String> typed) {
  static final String STANDARD_INPUT = "-";

  DataFiles {
    Set<Path> seen = new HashSet<>();
    for (String file : typed) {
      if (!seen.add(Path.of(file).toAbsolutePath().normalize())) {
        throw new UsageException("%s is named twice. Name each file once.", quote(file));
      }
    }
  }

  static DataFiles of(String file) {
    return new DataFiles(List.of(file));
  }

  boolean hasStandardInput() {
    return typed.contains(STANDARD_INPUT);
  }

  /** A file goes by its own name, unless another has the same one in a different folder. */
  String name(String file) {
    String own = ownName(file);
    return typed.stream().filter(each -> ownName(each).equals(own)).count() > 1 ? file : own;
  }

  /** Lets --test-rows name a file as it was typed, too. */
  FitSpec namedIn(FitSpec spec) {
    TestRowsSpec test = spec.getTestRows();
    if (typed.size() > 1
        && test != null
        && StackedRows.FILE_COLUMN.equals(test.getColumn())
        && typed.contains(test.getValue())) {
      test.setValue(name(requireNonNull(test.getValue())));
    }
    return spec;
  }

  private static String ownName(String file) {
    return file.equals(STANDARD_INPUT) ? "stdin" : String.valueOf(Path.of(file).getFileName());
  }
}
