package dev.twoq.benchmarks.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyLogTest {
  private static final String BYTE_ORDER_MARK = Character.toString(0xFEFF);

  private static int[] read(String name, byte[] bytes, String column) throws IOException {
    return KeyLog.read(
            name, new ByteArrayInputStream(bytes), column, StandardCharsets.UTF_8, count -> {})
        .keys();
  }

  private static int[] table(String text) throws IOException {
    return read("log.csv", text.getBytes(StandardCharsets.UTF_8), "key");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsEveryUnicodeEncodingMarkedOrNotPlainOrGzip(String charset) throws IOException {
    for (String mark : List.of("", BYTE_ORDER_MARK)) {
      byte[] plain = (mark + "a\r\n\r\n é \r\n\"a\"\ré").getBytes(charset);
      ByteArrayOutputStream zipped = new ByteArrayOutputStream();
      try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
        out.write(plain);
      }
      assertThat(read("log", plain, null))
          .containsExactly(0, 1, 0, 1)
          .isEqualTo(read("log", zipped.toByteArray(), null));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "at,key\n1,a\n2,b\n3,a\n",
        "at;key\r\n1,5;a\r\n;\r\n2;b\r\n\r\n3;a",
        "at\tKEY \n1\ta\n2\tb\n3\t a\n",
        "Access log, May\n\n\"at\",\"key\"\n1,\"a,\n\"\"x\"\n2,b\n3,\"a,\n\"\"x\"\n",
        "sep=;\nkey;at\na;1\nb;2\nkey;at\na;3;\n",
        "key\na\nb\na\n"
      })
  void readsTablesAsPeopleSaveThem(String text) throws IOException {
    assertThat(table(text)).containsExactly(0, 1, 0);
  }

  @Test
  void namesTheLineAndTheCause() {
    assertThatThrownBy(() -> table("title\nat,key\n1,a\n2\n"))
        .hasMessage("log.csv, line 4: the row has no value in the column 'key'");
    assertThatThrownBy(() -> table("at,key\n1,5,a\n"))
        .hasMessageContaining("line 2: the row has 3 fields, but the header has 2");
    assertThatThrownBy(() -> table("at,key\n1,a\n2,\"b\n" + "3,c\n".repeat(300_000)))
        .hasMessageContaining("line 3: a row has more than");
    assertThatThrownBy(() -> table("at,id\n1,a\n"))
        .hasMessageContainingAll("column 'key'", "at,id");
    assertThatThrownBy(() -> table("at,key\n")).hasMessage("log.csv has no keys");
    assertThatThrownBy(() -> read("log.csv", "at,key\n".getBytes(StandardCharsets.UTF_8), null))
        .hasMessageContaining("--column");
    assertThatThrownBy(() -> read("log", "a\né\n".getBytes(StandardCharsets.ISO_8859_1), null))
        .hasMessageContainingAll("line 2", "--charset");
  }
}
