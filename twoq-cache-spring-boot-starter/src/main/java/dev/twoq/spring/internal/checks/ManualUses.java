package dev.twoq.spring.internal.checks;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.AnnotationVisitor;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.FieldVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.SpringAsmInfo;

/**
 * The signs, in the code of some beans and their inner classes, that they use caches without
 * Spring's annotations.
 */
final class ManualUses {
  private final Set<String> strings = new HashSet<>();
  private boolean usesCaches;

  ManualUses(Collection<Class<?>> types) {
    for (Class<?> type : types) {
      Set<String> inner = new HashSet<>();
      Queue<byte[]> files = new ArrayDeque<>(ClassFiles.ofHierarchy(type));
      while (!files.isEmpty()) {
        ClassReader file = new ClassReader(files.remove());
        file.accept(
            new Reader() {
              @Override
              public void visitInnerClass(
                  String name, @Nullable String outer, @Nullable String simple, int access) {
                if (name.startsWith(file.getClassName() + "$") && inner.add(name)) {
                  ClassFiles.named(name, type).ifPresent(files::add);
                }
              }
            },
            ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
      }
    }
  }

  /** Tells whether a method's body has this name as a string, which it may pass on to a helper. */
  boolean names(String cache) {
    return strings.contains(cache);
  }

  /** Tells whether they hold or call a cache or a manager, or have JCache's annotations. */
  boolean usesCaches() {
    return usesCaches;
  }

  private class Reader extends ClassVisitor {
    Reader() {
      super(SpringAsmInfo.ASM_VERSION);
    }

    @Override
    public @Nullable FieldVisitor visitField(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        @Nullable Object value) {
      usesCaches |= descriptor.endsWith("CacheManager;") || descriptor.endsWith("/Cache;");
      return null;
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      return new MethodVisitor(api) {
        @Override
        public @Nullable AnnotationVisitor visitAnnotation(String type, boolean visible) {
          usesCaches |= type.startsWith("Ljavax/cache/");
          return null;
        }

        @Override
        public void visitMethodInsn(
            int opcode, String owner, String method, String type, boolean isInterface) {
          usesCaches |= method.equals("getCache") || owner.endsWith("/Cache");
        }

        @Override
        public void visitLdcInsn(Object constant) {
          if (constant instanceof String text) {
            strings.add(text);
          }
        }
      };
    }
  }
}
