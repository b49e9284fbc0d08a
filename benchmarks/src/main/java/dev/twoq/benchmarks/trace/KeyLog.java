package dev.twoq.benchmarks.trace;

import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Reads a log with one key a line, or with keys in a named column of a table. */
public final class KeyLog {
  private static final int MAX_ROW_CHARS = 1 << 20;
  private static final int MAX_LINES_ABOVE_HEADER = 100;
  private static final int PROGRESS_STEP = 5_000_000;

  private final String name;
  private final IntConsumer progress;
  private final KeyNumbers keys = new KeyNumbers();
  private long line;
  private long rowChars;

  private KeyLog(String name, IntConsumer progress) {
    this.name = name;
    this.progress = progress;
  }

  /** Reads a file of one key a line, and names the trace after it. */
  public static Trace read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return read(
          String.valueOf(file.getFileName()).replaceFirst("(\\.txt)?(\\.gz)?$", ""),
          in,
          null,
          StandardCharsets.UTF_8,
          count -> {});
    }
  }

  /**
   * Reads a log.
   *
   * @param charset used unless the bytes show another
   * @param progress told the number of requests read, now and then
   * @throws IOException with the line and the cause, if the log cannot be understood
   */
  public static Trace read(
      String name, InputStream in, @Nullable String column, Charset charset, IntConsumer progress)
      throws IOException {
    KeyLog log = new KeyLog(name, progress);
    try {
      BufferedReader text = new BufferedReader(log.limited(TextInput.open(in, charset)));
      if (column == null) {
        log.readLines(text);
      } else {
        log.readTable(text, column);
      }
    } catch (IOException | UncheckedIOException e) {
      String cause =
          (e instanceof UncheckedIOException wrapped ? requireNonNull(wrapped.getCause()) : e)
              .getMessage();
      throw new IOException(name + (log.line == 0 ? "" : ", line " + log.line) + ": " + cause, e);
    }
    if (log.keys.count() == 0) {
      throw new IOException(name + " has no keys");
    }
    return new Trace(name, log.keys.finish());
  }

  /** Stops a line without end, or a quote that is never closed, before it fills the heap. */
  private Reader limited(Reader text) {
    return new FilterReader(text) {
      @Override
      public int read(char[] buffer, int offset, int length) throws IOException {
        int count = super.read(buffer, offset, length);
        rowChars += count;
        if (rowChars > MAX_ROW_CHARS) {
          throw new IOException(
              "a row has more than " + MAX_ROW_CHARS + " characters; is a quote left open?");
        }
        return count;
      }
    };
  }

  private @Nullable String nextLine(BufferedReader text) throws IOException {
    line++;
    rowChars = 0;
    return text.readLine();
  }

  private void readLines(BufferedReader text) throws IOException {
    boolean looksLikeTable = name.matches("(?i).*\\.[ct]sv(\\.gz)?");
    for (String row = nextLine(text); row != null; row = nextLine(text)) {
      String key = trim(row);
      if (key.length() > 1 && key.startsWith("\"") && key.endsWith("\"")) {
        key = trim(key.substring(1, key.length() - 1).replace("\"\"", "\""));
      }
      if (looksLikeTable && key.matches(".*[,;\t].*")) {
        throw new IOException("the row has several columns; name the keys' column with --column");
      }
      if (!key.isEmpty()) {
        add(key);
      }
    }
  }

  private void readTable(BufferedReader text, String column) throws IOException {
    String first = "";
    for (String row = nextLine(text);
        row != null && line <= MAX_LINES_ABOVE_HEADER;
        row = nextLine(text)) {
      first = first.isBlank() ? row : first;
      for (char delimiter : ",;\t|".toCharArray()) {
        CSVFormat format =
            CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(true)
                .get();
        List<String> header = fields(row, format);
        int[] matches =
            IntStream.range(0, header.size())
                .filter(i -> trim(header.get(i)).equalsIgnoreCase(trim(column)))
                .toArray();
        if (matches.length > 1) {
          throw new IOException("the header has more than one column named '" + column + "'");
        }
        // With the wrong delimiter, a header of empty cells and one name would match too.
        if (matches.length == 1 && (header.size() > 1 || !row.contains("\t"))) {
          readRows(format.parse(text), header, matches[0]);
          return;
        }
      }
    }
    line = 0;
    throw new IOException(
        "none of the first "
            + MAX_LINES_ABOVE_HEADER
            + " lines is a header with the column '"
            + column
            + "'. The file starts: "
            + first.substring(0, Math.min(200, first.length())));
  }

  private static List<String> fields(String row, CSVFormat format) throws IOException {
    try (CSVParser parser = CSVParser.parse(row, format)) {
      return parser.stream().findFirst().map(CSVRecord::toList).orElse(List.of());
    } catch (UncheckedIOException notWithThisDelimiter) {
      return List.of();
    }
  }

  private void readRows(CSVParser rows, List<String> header, int column) throws IOException {
    long firstRow = ++line;
    for (CSVRecord row : rows) {
      int filled = row.size();
      while (filled > 0 && trim(row.get(filled - 1)).isEmpty()) {
        filled--;
      }
      if (filled > header.size()) {
        throw new IOException(
            "the row has "
                + filled
                + " fields, but the header has "
                + header.size()
                + "; quote a value that holds the delimiter");
      }
      String key = column < filled ? trim(row.get(column)) : "";
      if (key.isEmpty() && filled > 0) {
        throw new IOException("the row has no value in the column '" + header.get(column) + "'");
      }
      if (filled > 0 && !(key.equals(trim(header.get(column))) && row.toList().equals(header))) {
        add(key);
      }
      line = firstRow + rows.getCurrentLineNumber();
      rowChars = 0;
    }
  }

  private void add(String key) throws IOException {
    if (key.indexOf(0xFFFD) >= 0 || key.indexOf(0) >= 0) {
      throw new IOException(
          "the key is not text in this encoding; give the file's with --charset, such as windows-1252");
    }
    keys.add(key);
    if (keys.count() % PROGRESS_STEP == 0) {
      progress.accept(keys.count());
    }
  }

  /**
   * Also drops no-break spaces, the byte-order marks of joined files, and DOS's end-of-file mark.
   */
  private static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isPadding(text.charAt(start))) {
      start++;
    }
    while (start < end && isPadding(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isPadding(char c) {
    return Character.isWhitespace(c) || c == 0xA0 || c == 0xFEFF || c == 0x1A;
  }
}
