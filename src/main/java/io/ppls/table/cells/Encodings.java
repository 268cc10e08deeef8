package io.ppls.table.cells;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a file's bytes into text. */
public final class Encodings {
  private static final int HEAD_BYTES = 512;

  private Encodings() {}

  /** Returns the whole text of a small file, without a byte-order mark. */
  public static String text(byte[] file) throws IOException {
    StringWriter text = new StringWriter();
    decode(new BufferedInputStream(new ByteArrayInputStream(file)), null, new ArrayList<>())
        .transferTo(text);
    return text.toString().replace("\uFEFF", "");
  }

  /** A byte-order mark stays in the text, and the caller must skip it. */
  public static Reader decode(BufferedInputStream in, @Nullable Charset given, List<String> notes)
      throws IOException {
    Charset charset = given != null ? given : utf16Or32(FileKinds.peek(in, HEAD_BYTES));
    return charset != null
        ? new InputStreamReader(in, charset)
        : new InputStreamReader(in, new Utf8OrWindows(notes));
  }

  /** Goes by the byte-order mark, or by where the zero bytes of ASCII letters fall. */
  private static @Nullable Charset utf16Or32(byte[] head) {
    // Longer runs of zeros than a letter has are padding.
    String bytes = new String(head, StandardCharsets.ISO_8859_1).replaceAll("(\0{4})+", "");
    int[] zeros = new int[4];
    for (int i = 0; i < bytes.length(); i++) {
      zeros[i % 4] += bytes.charAt(i) == 0 ? 1 : 0;
    }
    int many = bytes.length() / 8 + 1;
    if (zeros[1] >= many && zeros[2] >= many) {
      return Charset.forName(zeros[3] > zeros[0] ? "UTF-32LE" : "UTF-32BE");
    }
    int mark = head.length < 2 ? 0 : (head[0] & 0xFF) << 8 | (head[1] & 0xFF);
    if (mark == 0xFFFE || (zeros[1] >= many && zeros[3] >= many)) {
      return StandardCharsets.UTF_16LE;
    }
    return mark == 0xFEFF || (zeros[0] >= many && zeros[2] >= many)
        ? StandardCharsets.UTF_16BE
        : null;
  }

  /**
   * Reads UTF-8, and takes any byte that is not valid UTF-8 as Windows-1252. It decides byte by
   * byte, so it need not see the whole file first.
   */
  private static final class Utf8OrWindows extends CharsetDecoder {
    private final CharsetDecoder utf8 = UTF_8.newDecoder();
    private final List<String> notes;
    private boolean noted;

    Utf8OrWindows(List<String> notes) {
      super(UTF_8, 1, 1);
      this.notes = notes;
      // The end of the file may cut a sequence short.
      onMalformedInput(CodingErrorAction.REPLACE);
    }

    @Override
    protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
      CoderResult result = utf8.decode(in, out, false);
      while (result.isError()) {
        if (!out.hasRemaining()) {
          return CoderResult.OVERFLOW;
        }
        if (!noted) {
          noted = true;
          notes.add(
              "The file is not UTF-8, so Windows-1252 was assumed. If names or labels look wrong, name its --encoding, such as GBK, Shift_JIS or windows-1251.");
        }
        out.put(new String(new byte[] {in.get()}, Charset.forName("windows-1252")).charAt(0));
        result = utf8.decode(in, out, false);
      }
      return result;
    }
  }
}
