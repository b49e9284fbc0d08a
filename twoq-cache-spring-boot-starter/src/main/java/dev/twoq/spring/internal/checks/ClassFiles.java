package dev.twoq.spring.internal.checks;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;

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
      try (InputStream in = each.getResourceAsStream(ClassUtils.getClassFileName(each))) {
        if (in != null) {
          files.add(in.readAllBytes());
        }
      } catch (IOException unreadable) {
        // That class goes unchecked.
      }
    }
    return files;
  }

  public static boolean isApplications(Class<?> type) {
    return Stream.of("java.", "org.springframework.", "io.micrometer.", "com.zaxxer.")
            .noneMatch(type.getName()::startsWith)
        && !(type.getName().startsWith("dev.twoq.spring.")
            && type.getProtectionDomain() == ClassFiles.class.getProtectionDomain());
  }
}
