package dev.twoq.benchmarks.trace;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;

/** Turns bytes into text: gzip or not, in the encoding that the bytes themselves show. */
final class TextInput {
  private static final int BUFFER = 1 << 16;

  private TextInput() {}

  static BufferedReader open(InputStream source, Charset fallback) throws IOException {
    InputStream in = new BufferedInputStream(source, BUFFER);
    if (peek(in).startsWith("1f8b")) {
      in = new BufferedInputStream(new GZIPInputStream(in, BUFFER), BUFFER);
    }
    String start = peek(in);
    if (start.matches("504b0304|d0cf11e0|28b52ffd|fd377a58")) {
      throw new IOException(
          "the file is a spreadsheet or an archive; save it as CSV, plain or gzip");
    }
    BufferedReader text =
        new BufferedReader(new InputStreamReader(in, charset(start, fallback)), BUFFER);
    text.mark(1);
    if (text.read() != 0xFEFF) {
      text.reset();
    }
    return text;
  }

  /** Goes by the byte-order mark, or by the zero bytes that ASCII has in a wide encoding. */
  private static Charset charset(String start, Charset fallback) {
    if (start.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.matches("0000feff|000000..")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.matches("fffe.*|..00.*")) {
      return StandardCharsets.UTF_16LE;
    }
    if (start.matches("feff.*|00.*")) {
      return StandardCharsets.UTF_16BE;
    }
    return start.startsWith("efbbbf") ? StandardCharsets.UTF_8 : fallback;
  }

  private static String peek(InputStream in) throws IOException {
    in.mark(4);
    byte[] start = in.readNBytes(4);
    in.reset();
    return HexFormat.of().formatHex(start);
  }
}
