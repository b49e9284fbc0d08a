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
  RELEASE_0_1_0,
  RELEASE_0_2_0,
  TREE;

  private static final List<String> MODULES =
      List.of("twoq-cache-core", "twoq-cache-spring-boot-starter");

  /** Returns this JVM's class path, with the library's jars of this build. */
  String classPath() {
    return Stream.of(System.getProperty("java.class.path").split(Pattern.quote(File.pathSeparator)))
        .map(entry -> this == TREE ? entry : released(entry))
        .collect(joining(File.pathSeparator));
  }

  /** Returns the version of a release. */
  String version() {
    return name().replace("RELEASE_", "").replace('_', '.');
  }

  private String released(String entry) {
    for (String module : MODULES) {
      if (Path.of(entry).getFileName().toString().startsWith(module)) {
        Path jar =
            Path.of(
                System.getProperty("guard.builds"),
                version(),
                "library",
                module,
                "target",
                module + "-" + version() + ".jar");
        assertThat(jar).as("the jar that .ci/guard/build makes").exists();
        return jar.toString();
      }
    }
    return entry;
  }
}
