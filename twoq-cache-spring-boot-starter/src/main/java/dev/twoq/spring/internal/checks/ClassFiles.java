package dev.twoq.spring.internal.checks;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.asm.Type;

/** Reads the bytecode of an application's classes. */
public final class ClassFiles {
  private static final Pattern FRAMEWORKS =
      Pattern.compile(
          "(java|io\\.micrometer|com\\.zaxxer|org\\.springframework\\."
              + "(aop|beans|boot|cache|cloud|context|core|dao|data|format|http|jdbc|jmx|messaging|orm"
              + "|scheduling|security|test|transaction|util|validation|web))\\.");

  private ClassFiles() {}

  /**
   * Returns that of a class and of its superclasses outside the JDK and Spring, as far as it can be
   * had.
   */
  static List<byte[]> ofHierarchy(Class<?> type) {
    List<byte[]> files = new ArrayList<>();
    for (Class<?> each = type; each != null && isApplications(each); each = each.getSuperclass()) {
      named(Type.getInternalName(each), each).ifPresent(files::add);
    }
    return files;
  }

  /**
   * Takes a name with slashes, and a class of the same loader. A class that cannot be read goes
   * unchecked.
   */
  static Optional<byte[]> named(String internalName, Class<?> neighbour) {
    try (InputStream in = neighbour.getResourceAsStream("/" + internalName + ".class")) {
      return in == null ? Optional.empty() : Optional.of(in.readAllBytes());
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  /**
   * Tells whether a class may be the application's own. Some applications live in a package under
   * {@code org.springframework}, so the frameworks' packages are listed one by one.
   */
  public static boolean isApplications(Class<?> type) {
    return !FRAMEWORKS.matcher(type.getName()).lookingAt()
        && !(type.getName().startsWith("dev.twoq.spring.")
            && type.getProtectionDomain() == ClassFiles.class.getProtectionDomain());
  }
}
