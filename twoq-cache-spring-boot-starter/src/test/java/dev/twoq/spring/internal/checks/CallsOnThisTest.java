package dev.twoq.spring.internal.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.util.ClassUtils;

class CallsOnThisTest {
  /** At a return, the stack holds just the result. */
  @ParameterizedTest
  @ValueSource(
      classes = {
        BigDecimal.class,
        java.math.BigInteger.class,
        Math.class,
        Arrays.class,
        String.class,
        Duration.class,
        ConcurrentHashMap.class,
        java.awt.geom.AffineTransform.class
      })
  void itFollowsTheStackThroughRealCode(Class<?> type) throws IOException {
    List<String> wrong = new ArrayList<>();
    AtomicInteger returns = new AtomicInteger();

    new ClassReader(withOldVersion(type))
        .accept(
            new ClassVisitor(SpringAsmInfo.ASM_VERSION) {
              @Override
              public MethodVisitor visitMethod(
                  int access,
                  String name,
                  String descriptor,
                  String signature,
                  String[] exceptions) {
                CallsOnThis calls = new CallsOnThis("", callee -> {}, callee -> {});
                return new MethodVisitor(SpringAsmInfo.ASM_VERSION, calls) {
                  @Override
                  public void visitInsn(int opcode) {
                    if (opcode >= Opcodes.IRETURN
                        && opcode <= Opcodes.RETURN
                        && returns.incrementAndGet() > 0
                        && calls.height()
                            != org.springframework.asm.Type.getReturnType(descriptor).getSize()) {
                      wrong.add(name + descriptor);
                    }
                    super.visitInsn(opcode);
                  }
                };
              }
            },
            ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);

    assertThat(returns).hasValueGreaterThan(50);
    assertThat(wrong).isEmpty();
  }

  /** Spring's reader may be older than the JDK. */
  private static byte[] withOldVersion(Class<?> type) throws IOException {
    try (InputStream in = type.getResourceAsStream(ClassUtils.getClassFileName(type))) {
      byte[] file = in.readAllBytes();
      file[7] = 61;
      return file;
    }
  }
}
