package dev.twoq.spring.internal.checks;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.findings.FindingCode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;

/**
 * Finds the calls with which a bean bypasses its own proxy, directly or through its private methods
 * and lambdas.
 */
final class SelfInvocations {
  private final BeanUses bean;

  // Methods go by their names and descriptors.
  private final Map<String, List<CacheUse>> annotated = new HashMap<>();
  private final Map<String, Set<String>> callees = new HashMap<>();

  /** Those that other beans can call. */
  private final Set<String> entries = new TreeSet<>();

  private SelfInvocations(BeanUses bean) {
    this.bean = bean;
    for (CacheUse use : bean.all()) {
      annotated
          .computeIfAbsent(
              use.method().getName() + Type.getMethodDescriptor(use.method()),
              method -> new ArrayList<>())
          .add(use);
    }
  }

  static void run(BeanUses bean, BiConsumer<CacheUse, Finding> report) {
    if (!bean.type().isInterface()) {
      SelfInvocations calls = new SelfInvocations(bean);
      ClassFiles.ofHierarchy(bean.type()).forEach(calls::read);
      calls.entries.forEach(
          entry -> calls.follow(entry, entry, new HashSet<>(Set.of(entry)), report));
    }
  }

  /** Subclasses come first, so that a method that has been overridden is passed over. */
  private void read(byte[] classFile) {
    ClassReader file = new ClassReader(classFile);
    Map<String, Set<String>> onSuper = new HashMap<>();
    file.accept(
        new ClassVisitor(SpringAsmInfo.ASM_VERSION) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            Set<String> own = new LinkedHashSet<>();
            if ((access & Opcodes.ACC_STATIC) != 0
                || name.equals("<init>")
                || callees.putIfAbsent(name + descriptor, own) != null) {
              return null;
            }
            if ((access & (Opcodes.ACC_PRIVATE | Opcodes.ACC_PROTECTED | Opcodes.ACC_SYNTHETIC))
                == 0) {
              entries.add(name + descriptor);
            }
            return new CallsOnThis(
                file.getClassName(),
                own::add,
                onSuper.computeIfAbsent(name + descriptor, caller -> new LinkedHashSet<>())::add);
          }
        },
        ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    // The methods that have been read by now override the superclass's. A call with super avoids
    // those on purpose.
    onSuper.forEach(
        (caller, called) ->
            called.stream()
                .filter(callee -> !callees.containsKey(callee))
                .forEach(requireNonNull(callees.get(caller))::add));
  }

  private void follow(
      String entry, String caller, Set<String> seen, BiConsumer<CacheUse, Finding> report) {
    for (String callee : callees.getOrDefault(caller, Set.of())) {
      if (!seen.add(callee)) {
        continue;
      }
      for (CacheUse use : annotated.getOrDefault(callee, List.of())) {
        if (bean.barringModifiers(use.method()) == 0
            && !isCovered(use, annotated.getOrDefault(entry, List.of()))) {
          report.accept(use, finding(use, entry.substring(0, entry.indexOf('('))));
        }
      }
      if (!entries.contains(callee)) {
        follow(entry, callee, seen, report);
      }
    }
  }

  /**
   * A method that is cached itself, or that writes, has reason to read the source and not the
   * cache. One that evicts from the same cache, or by tag, is taken to do what the inner annotation
   * would have.
   */
  private static boolean isCovered(CacheUse inner, List<CacheUse> outer) {
    return inner.kind() == CacheUse.Kind.READ
        ? !outer.isEmpty()
        : outer.stream()
            .anyMatch(
                use -> use.cache().equals(inner.cache()) || use.cache().equals(BeanUses.ANY_CACHE));
  }

  private Finding finding(CacheUse use, String caller) {
    String effect =
        use.kind() == CacheUse.Kind.READ
            ? "that call is never cached"
            : "that call leaves a stale value in the cache";
    return use.finding(
        FindingCode.SELF_INVOCATION,
        bean.type().getSimpleName()
            + "."
            + caller
            + " calls "
            + use.method().getName()
            + " on this, which bypasses Spring's proxy, so "
            + effect
            + ". Move one of the two methods to another bean, or annotate the caller too.");
  }
}
