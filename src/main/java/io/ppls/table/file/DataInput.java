package io.ppls.table.file;

import io.ppls.table.spectra.SpectrumFolder;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * An open file, or a folder of spectra.
 *
 * @param name what messages and the column "file" call it, if it is one of several
 */
public record DataInput(String name, @Nullable InputStream file, @Nullable SpectrumFolder folder) {
  public static DataInput of(String name, InputStream file) {
    return new DataInput(name, file, null);
  }

  public static DataInput of(String name, SpectrumFolder folder) {
    return new DataInput(name, null, folder);
  }
}
