package guard;

import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibilityChangeType;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javassist.CtClass;
import javassist.CtMember;
import javassist.NotFoundException;

/** The changes to one released type that japicmp calls incompatible, but the promise allows. */
final class Allowances {
  private static final String MAY_GROW = "later releases may add methods";

  private final boolean mayGrow;
  private final boolean hasUnreachableSuperclass;

  /** Takes the release's sources, since a warning added later cannot excuse a change. */
  Allowances(JApiClass type, Path releasedSources) throws IOException {
    CtClass released = type.getOldClass().orElseThrow();
    mayGrow = released.isInterface() && javadoc(released, releasedSources).contains(MAY_GROW);
    hasUnreachableSuperclass = hasUnreachableSuperclass(released);
  }

  static boolean isInternal(String name) {
    return List.of(name.split("\\.")).contains("internal");
  }

  boolean covers(JApiCompatibilityChangeType change) {
    return switch (change) {
      case METHOD_ADDED_TO_INTERFACE, METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE -> mayGrow;
      case SUPERCLASS_REMOVED, METHOD_REMOVED_IN_SUPERCLASS, FIELD_REMOVED_IN_SUPERCLASS ->
          hasUnreachableSuperclass;
      default -> false;
    };
  }

  /** Returns an interface's own Javadoc on one line, or nothing if it has none. */
  private static String javadoc(CtClass type, Path sources) throws IOException {
    String outermost = type.getName().replaceFirst("\\$.*", "");
    String source = Files.readString(sources.resolve(outermost.replace('.', '/') + ".java"));
    String name = type.getName().replaceFirst(".*[.$]", "");
    Matcher end = Pattern.compile("\\*/[^;{/]*\\binterface " + name + "\\b").matcher(source);
    return end.find()
        ? source
            .substring(source.lastIndexOf("/**", end.start()), end.start())
            .replaceAll("[\\s*]+", " ")
        : "";
  }

  /**
   * Tells whether the superclass is internal and gives a program nothing: it has no public member
   * and no supertype, and its protected members are out of reach because the type is final.
   */
  private static boolean hasUnreachableSuperclass(CtClass type) {
    try {
      CtClass parent = type.getSuperclass();
      return Modifier.isFinal(type.getModifiers())
          && isInternal(parent.getName())
          && parent.getSuperclass().getName().equals(Object.class.getName())
          && parent.getInterfaces().length == 0
          && Stream.<CtMember>concat(
                  Arrays.stream(parent.getDeclaredMethods()),
                  Arrays.stream(parent.getDeclaredFields()))
              .noneMatch(member -> Modifier.isPublic(member.getModifiers()));
    } catch (NotFoundException e) {
      throw new IllegalStateException("A supertype of " + type.getName() + " is missing", e);
    }
  }
}
