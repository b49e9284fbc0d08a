package dev.twoq.jcache.internal;

import dev.twoq.jcache.internal.support.Warnings;
import java.io.File;
import java.net.URI;
import java.util.Objects;

/** Other providers read settings from the file that a manager's URI names. We do not. */
final class ConfigurationFiles {
  private ConfigurationFiles() {}

  static void warnIfNamedBy(URI uri, ClassLoader classLoader) {
    if (namesFile(uri, classLoader)) {
      Warnings.log(
          "twoq-cache reads no configuration file, so the sizes, expiry and caches in "
              + uri
              + " do not apply. The URI only names the cache manager. Configure each cache with"
              + " dev.twoq.jcache.TwoQConfiguration instead");
    }
  }

  /** Looks only at local files and the class path, and opens nothing. */
  private static boolean namesFile(URI uri, ClassLoader classLoader) {
    String path = uri.isOpaque() ? uri.getSchemeSpecificPart() : uri.getPath();
    return switch (Objects.requireNonNullElse(uri.getScheme(), "")) {
      case "file" -> new File(path).isFile();
      case "classpath" -> isResource(path, classLoader);
      case "" -> new File(path).isFile() || isResource(path, classLoader);
      // Such a URI comes from a class loader that has found the file in an archive.
      case "jar", "vfs", "resource" -> true;
      default -> false;
    };
  }

  private static boolean isResource(String path, ClassLoader classLoader) {
    String name = path.startsWith("/") ? path.substring(1) : path;
    return !name.isEmpty() && classLoader.getResource(name) != null;
  }
}
