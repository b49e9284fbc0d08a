package dev.twoq.spring.internal.checks;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.asm.Type;

/** Reads the bytecode of an application's classes. */
public final class ClassFiles {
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

  public static boolean isApplications(Class<?> type) {
    if (type.getName().startsWith("org.springframework.samples.")) {
      // Spring's sample applications are no part of the framework.
      return true;
    }
    return Stream.of("java.", "org.springframework.", "io.micrometer.", "com.zaxxer.")
            .noneMatch(type.getName()::startsWith)
        && !(type.getName().startsWith("dev.twoq.spring.")
            && type.getProtectionDomain() == ClassFiles.class.getProtectionDomain());
  }
}
