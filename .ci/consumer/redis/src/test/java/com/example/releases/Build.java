package com.example.releases;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The versions of the library that a child JVM can run on. */
enum Build {
  RELEASE,
  TREE;

  static final String RELEASE_VERSION = "0.1.0";
  private static final List<String> MODULES =
      List.of("twoq-cache-core", "twoq-cache-spring-boot-starter");

  /** Returns this JVM's class path, with the library's jars of this build. */
  String classPath() {
    return Stream.of(System.getProperty("java.class.path").split(Pattern.quote(File.pathSeparator)))
        .map(entry -> this == TREE ? entry : released(entry))
        .collect(joining(File.pathSeparator));
  }

  private static String released(String entry) {
    for (String module : MODULES) {
      if (Path.of(entry).getFileName().toString().startsWith(module)) {
        Path jar =
            Path.of(
                System.getProperty("guard.builds"),
                RELEASE_VERSION,
                "library",
                module,
                "target",
                module + "-" + RELEASE_VERSION + ".jar");
        assertThat(jar).as("the jar that .ci/guard/build makes").exists();
        return jar.toString();
      }
    }
    return entry;
  }
}
