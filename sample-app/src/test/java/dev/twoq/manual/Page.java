package dev.twoq.manual;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The README, or a page under docs. */
record Page(Path file) {
  static final Path ROOT = Path.of("..");

  private static final Pattern BLOCK =
      Pattern.compile("^```(\\w*)\\n(.*?)^```", Pattern.DOTALL | Pattern.MULTILINE);

  static List<Page> all() throws IOException {
    try (Stream<Path> docs = Files.walk(ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(ROOT.resolve("README.md")),
              docs.filter(file -> file.toString().endsWith(".md")).sorted())
          .map(Page::new)
          .toList();
    }
  }

  List<String> examples(String language) throws IOException {
    return BLOCK
        .matcher(Files.readString(file))
        .results()
        .filter(block -> block.group(1).equals(language))
        .map(block -> block.group(2))
        .toList();
  }

  private String prose() throws IOException {
    return BLOCK.matcher(Files.readString(file)).replaceAll("");
  }

  /** Returns the links to files of this repository. */
  List<String> links() throws IOException {
    return Pattern.compile("]\\((?!https?:)([^)]+)\\)")
        .matcher(prose())
        .results()
        .map(link -> link.group(1))
        .toList();
  }

  /** Returns the anchors that GitHub makes of the headings. */
  List<String> anchors() throws IOException {
    return prose()
        .lines()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").strip().replace(' ', '-'))
        .toList();
  }

  /** Returns the codes of the findings that its examples are meant to have. */
  List<String> intendedFindings() throws IOException {
    return Pattern.compile("// Has the finding ([a-z-]+)")
        .matcher(Files.readString(file))
        .results()
        .map(match -> match.group(1))
        .toList();
  }
}
