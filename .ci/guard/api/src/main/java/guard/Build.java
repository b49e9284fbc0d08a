package guard;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** One version of the library, as the script {@code build} leaves it. */
record Build(Path folder, List<String> classPath) {
  static Build in(String folder) throws IOException {
    String classPath = Files.readString(Path.of(folder, "application/target/classpath"));
    return new Build(Path.of(folder), List.of(classPath.strip().split(File.pathSeparator)));
  }

  Path jar(String module) {
    return classPath.stream()
        .map(Path::of)
        .filter(jar -> jar.startsWith(root(module)))
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("No jar of " + module + " in " + folder));
  }

  Path sources(String module) {
    return root(module).resolve("src/main/java");
  }

  private Path root(String module) {
    return folder.resolve("library").resolve(module);
  }
}
