package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.TwoQCacheManager;
import java.io.IOException;
import java.lang.module.ModuleDescriptor.Version;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.springframework.core.io.ClassPathResource;

/** Proves that the application was compiled against one version and runs on the intended other. */
public final class Jars {
  private Jars() {}

  /** Tells whether the application was compiled against this release or a later one. */
  public static boolean compiledAgainstAtLeast(String release) {
    return Version.parse(System.getProperty("compiled.against")).compareTo(Version.parse(release))
        >= 0;
  }

  public static void verify() throws IOException, URISyntaxException {
    String release =
        new ClassPathResource("compiled-against.txt").getContentAsString(UTF_8).strip();
    assertThat(release).isEqualTo(System.getProperty("compiled.against"));
    System.out.print("Compiled against " + release + ", running on");
    for (Class<?> type : List.of(TwoQCache.class, TwoQCacheManager.class)) {
      String file = type.getName().replace('.', '/') + ".class";
      assertThat(Collections.list(type.getClassLoader().getResources(file))).hasSize(1);
      Path jar = Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
      assertThat(jar).startsWith(Path.of(System.getProperty("library"))).hasExtension("jar");
      System.out.print(" " + jar.getFileName());
    }
    System.out.println();
  }
}
