package dev.twoq.sample;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Reads a file of keys: one a line, plain or gzip, in UTF-8 or, with a byte-order mark, UTF-16. */
final class KeyFile {
  private static final int GZIP = 0x1F8B;

  private KeyFile() {}

  static void forEachKey(Path file, Consumer<String> action) {
    long line = 0;
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file));
        BufferedReader text = decode(in)) {
      for (String row = text.readLine(); row != null; row = text.readLine()) {
        line++;
        String key = row.replace(Character.toString(0xFEFF), "").strip();
        if (key.indexOf(0) >= 0 || key.indexOf(0xFFFD) >= 0) {
          throw new IOException("line " + line + " is not UTF-8 text");
        }
        if (!key.isEmpty()) {
          action.accept(key);
        }
      }
    } catch (IOException e) {
      throw new Unreadable(
          "sample.replay is '"
              + file
              + "', but "
              + (e instanceof NoSuchFileException
                  ? "there is no such file"
                  : "it cannot be read: " + e.getMessage()),
          e);
    }
  }

  private static BufferedReader decode(InputStream source) throws IOException {
    InputStream in =
        firstTwoBytes(source) == GZIP
            ? new BufferedInputStream(new GZIPInputStream(source))
            : source;
    int mark = firstTwoBytes(in);
    return new BufferedReader(
        new InputStreamReader(
            in,
            mark == 0xFEFF || mark == 0xFFFE ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8));
  }

  private static int firstTwoBytes(InputStream in) throws IOException {
    in.mark(2);
    int bytes = in.read() << 8 | in.read();
    in.reset();
    return bytes;
  }

  static final class Unreadable extends UncheckedIOException {
    private static final long serialVersionUID = 1;

    Unreadable(String message, IOException cause) {
      super(message, cause);
    }
  }

  /** Reports an unreadable file without a stack trace. */
  static final class Analyzer extends AbstractFailureAnalyzer<Unreadable> {
    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, Unreadable cause) {
      return new FailureAnalysis(
          cause.getMessage(), "Give a file with one key a line, plain or gzip.", cause);
    }
  }
}
