package io.ppls.table.parquet;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import com.github.luben.zstd.Zstd;
import io.ppls.error.JobException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import net.jpountz.lz4.LZ4Factory;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/** The pages of one column in one row group. Parquet's own class for this needs Hadoop. */
final class ChunkPages implements PageReader {
  private final ColumnMetaData chunk;
  private final PageBudget budget;
  private final InputStream in;

  /** The header that was read in search of a dictionary, if it began a page of data instead. */
  private @Nullable PageHeader pending;

  private int pageBytes;

  ChunkPages(ParquetImage file, ColumnMetaData chunk, PageBudget budget) throws IOException {
    this.chunk = chunk;
    this.budget = budget;
    long dictionary = chunk.getDictionary_page_offset();
    long data = chunk.getData_page_offset();
    this.in =
        file.range(
            dictionary > 0 && dictionary < data ? dictionary : data,
            chunk.getTotal_compressed_size());
  }

  @Override
  public long getTotalValueCount() {
    return chunk.getNum_values();
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    try {
      PageHeader header = Util.readPageHeader(in);
      if (!header.isSetDictionary_page_header()) {
        pending = header;
        return null;
      }
      DictionaryPageHeader page = header.getDictionary_page_header();
      require(page.getNum_values() <= header.getUncompressed_page_size());
      return new DictionaryPage(
          decompress(body(header), header.getUncompressed_page_size()),
          page.getNum_values(),
          encoding(page.getEncoding()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public DataPage readPage() {
    try {
      PageHeader header = pending == null ? Util.readPageHeader(in) : pending;
      pending = null;
      budget.release(pageBytes);
      pageBytes = header.getUncompressed_page_size();
      byte[] body = body(header);
      return header.isSetData_page_header_v2()
          ? page(header.getData_page_header_v2(), body)
          : page(header.getData_page_header(), body);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private DataPage page(@Nullable DataPageHeader page, byte[] body) throws IOException {
    if (page == null) {
      throw new IOException("A page of data was expected.");
    }
    return new DataPageV1(
        decompress(body, pageBytes),
        page.getNum_values(),
        pageBytes,
        null,
        encoding(page.getRepetition_level_encoding()),
        encoding(page.getDefinition_level_encoding()),
        encoding(page.getEncoding()));
  }

  /** In version 2, the levels that mark the nulls are not compressed. */
  private DataPage page(DataPageHeaderV2 page, byte[] body) throws IOException {
    int repetitions = page.getRepetition_levels_byte_length();
    int levels = repetitions + page.getDefinition_levels_byte_length();
    byte[] values = Arrays.copyOfRange(body, levels, body.length);
    return DataPageV2.uncompressed(
        page.getNum_rows(),
        page.getNum_nulls(),
        page.getNum_values(),
        BytesInput.from(body, 0, repetitions),
        BytesInput.from(body, repetitions, levels - repetitions),
        encoding(page.getEncoding()),
        page.isIs_compressed() && values.length > 0
            ? decompress(values, pageBytes - levels)
            : BytesInput.from(values),
        null);
  }

  private byte[] body(PageHeader header) throws IOException {
    require(header.getUncompressed_page_size() >= 0);
    budget.take(header.getUncompressed_page_size());
    byte[] body = in.readNBytes(header.getCompressed_page_size());
    require(body.length == header.getCompressed_page_size());
    if (header.isSetCrc()) {
      CRC32 checksum = new CRC32();
      checksum.update(body);
      require((int) checksum.getValue() == header.getCrc());
    }
    return body;
  }

  private BytesInput decompress(byte[] packed, int size) throws IOException {
    byte[] plain =
        switch (chunk.getCodec()) {
          case UNCOMPRESSED -> packed;
          case SNAPPY -> {
            require(Snappy.uncompressedLength(packed) == size);
            yield Snappy.uncompress(packed);
          }
          case ZSTD -> Zstd.decompress(packed, size);
          case GZIP -> {
            try (InputStream gzip =
                new GZIPInputStream(new ByteArrayInputStream(packed), 1 << 13)) {
              byte[] content = gzip.readNBytes(size);
              // The checksum is compared at the end of the stream.
              require(gzip.read() < 0);
              yield content;
            }
          }
          case LZ4_RAW -> LZ4Factory.safeInstance().safeDecompressor().decompress(packed, size);
          default ->
              throw new JobException(
                  INVALID_DATA,
                  "The Parquet file is compressed with %s. Save it with snappy, zstd or gzip.",
                  chunk.getCodec());
        };
    require(plain.length == size);
    return BytesInput.from(plain);
  }

  private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
    return Encoding.valueOf(stored.name());
  }

  private static void require(boolean isSound) throws IOException {
    if (!isSound) {
      throw new IOException("A page does not match its header.");
    }
  }
}
