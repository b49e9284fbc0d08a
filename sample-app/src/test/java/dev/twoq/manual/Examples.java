package dev.twoq.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.springframework.util.ClassUtils;

/** Compiles the Java examples of one page, as the files of one package. */
final class Examples {
  private static final Path SUPPORT = Path.of("src/test/resources/manual");

  private Examples() {}

  /** Returns the top-level types. */
  static List<Class<?>> compile(List<String> examples, Path folder) throws IOException {
    if (examples.isEmpty()) {
      return List.of();
    }
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-parameters",
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                folder.toString()));
    String header = "package example;\n" + Files.readString(SUPPORT.resolve("imports.txt"));
    for (String source :
        Stream.concat(examples.stream(), Stream.of(Files.readString(SUPPORT.resolve("types.txt"))))
            .toList()) {
      arguments.add(
          Files.writeString(folder.resolve("Example" + arguments.size() + ".java"), header + source)
              .toString());
    }
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, arguments.toArray(String[]::new));
    assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();

    ClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, Examples.class.getClassLoader());
    try (Stream<Path> files = Files.list(folder.resolve("example"))) {
      return files
          .map(file -> "example." + file.getFileName().toString().replace(".class", ""))
          .filter(name -> !name.contains("$"))
          .<Class<?>>map(name -> ClassUtils.resolveClassName(name, loader))
          .toList();
    }
  }
}
