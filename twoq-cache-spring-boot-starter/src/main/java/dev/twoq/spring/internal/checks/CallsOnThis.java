package dev.twoq.spring.internal.checks;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.Handle;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;

/**
 * Finds the calls and method references of one instance method whose receiver is {@code this}. A
 * call on a field, such as the bean's own proxy, is none. It follows the height of the operand
 * stack, and which of its slots hold {@code this}.
 */
final class CallsOnThis extends MethodVisitor {
  private final Consumer<String> callees;
  private final Consumer<String> superCallees;
  private final String className;
  private final Map<Label, Stack> atLabels = new HashMap<>();
  private BitSet holdsThis = new BitSet();
  private int height;
  private boolean reachable = true;

  private record Stack(int height, BitSet holdsThis) {}

  /**
   * Takes the name of the method's class, and what hears of each callee's name and descriptor.
   * Calls with {@code super} go to the second.
   */
  CallsOnThis(String className, Consumer<String> callees, Consumer<String> superCallees) {
    super(SpringAsmInfo.ASM_VERSION);
    this.className = className;
    this.callees = callees;
    this.superCallees = superCallees;
  }

  int height() {
    return height;
  }

  private void change(int pops, int pushes) {
    height = Math.max(0, height - pops);
    holdsThis.clear(height, Math.max(height, holdsThis.length()));
    height += pushes;
  }

  private void changeBy(int slots) {
    change(Math.max(0, -slots), Math.max(0, slots));
  }

  private boolean isThis(int slotsBelowTop) {
    return height >= slotsBelowTop && holdsThis.get(height - slotsBelowTop);
  }

  @Override
  public void visitVarInsn(int opcode, int variable) {
    int size =
        opcode == Opcodes.LLOAD
                || opcode == Opcodes.DLOAD
                || opcode == Opcodes.LSTORE
                || opcode == Opcodes.DSTORE
            ? 2
            : 1;
    changeBy(opcode <= Opcodes.ALOAD ? size : -size);
    if (opcode == Opcodes.ALOAD && variable == 0) {
      holdsThis.set(height - 1);
    }
  }

  @Override
  public void visitInsn(int opcode) {
    boolean copiesThis = opcode == Opcodes.DUP && isThis(1);
    if (opcode > Opcodes.DUP && opcode <= Opcodes.SWAP) {
      // These move slots about. Forgetting what is in them can only miss a call.
      holdsThis.clear(Math.max(0, height - 4), height);
    }
    changeBy(StackEffects.of(opcode));
    if (copiesThis) {
      holdsThis.set(height - 1);
    }
    reachable =
        !(opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) && opcode != Opcodes.ATHROW;
  }

  @Override
  public void visitIntInsn(int opcode, int operand) {
    changeBy(opcode == Opcodes.NEWARRAY ? 0 : 1);
  }

  @Override
  public void visitLdcInsn(Object constant) {
    changeBy(constant instanceof Long || constant instanceof Double ? 2 : 1);
  }

  @Override
  public void visitTypeInsn(int opcode, String type) {
    if (opcode != Opcodes.CHECKCAST) {
      change(opcode == Opcodes.NEW ? 0 : 1, 1);
    }
  }

  @Override
  public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
    change(dimensions, 1);
  }

  @Override
  public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
    int size = Type.getType(descriptor).getSize();
    int receiver = opcode == Opcodes.GETFIELD || opcode == Opcodes.PUTFIELD ? 1 : 0;
    boolean reads = opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC;
    change(receiver + (reads ? 0 : size), reads ? size : 0);
  }

  @Override
  public void visitMethodInsn(
      int opcode, String owner, String name, String descriptor, boolean onInterface) {
    int withReceiver = Type.getArgumentsAndReturnSizes(descriptor) >> 2;
    if (opcode != Opcodes.INVOKESTATIC && isThis(withReceiver)) {
      boolean onSuper = opcode == Opcodes.INVOKESPECIAL && !owner.equals(className);
      (onSuper ? superCallees : callees).accept(name + descriptor);
    }
    change(
        withReceiver - (opcode == Opcodes.INVOKESTATIC ? 1 : 0),
        Type.getReturnType(descriptor).getSize());
  }

  /** A lambda that uses {@code this} is an instance method too. */
  @Override
  public void visitInvokeDynamicInsn(
      String name, String descriptor, Handle bootstrap, Object... arguments) {
    int captured = (Type.getArgumentsAndReturnSizes(descriptor) >> 2) - 1;
    if (captured > 0
        && isThis(captured)
        && arguments.length > 1
        && arguments[1] instanceof Handle target
        && target.getTag() != Opcodes.H_INVOKESTATIC
        && target.getTag() > Opcodes.H_PUTSTATIC) {
      callees.accept(target.getName() + target.getDesc());
    }
    change(captured, Type.getReturnType(descriptor).getSize());
  }

  @Override
  public void visitJumpInsn(int opcode, Label target) {
    change(
        opcode == Opcodes.GOTO
            ? 0
            : opcode >= Opcodes.IF_ICMPEQ && opcode <= Opcodes.IF_ACMPNE ? 2 : 1,
        0);
    jumpTo(target);
    reachable = opcode != Opcodes.GOTO;
  }

  @Override
  public void visitTableSwitchInsn(int min, int max, Label otherwise, Label... cases) {
    visitLookupSwitchInsn(otherwise, new int[0], cases);
  }

  @Override
  public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] cases) {
    change(1, 0);
    jumpTo(otherwise);
    Stream.of(cases).forEach(this::jumpTo);
    reachable = false;
  }

  @Override
  public void visitTryCatchBlock(Label start, Label end, Label handler, @Nullable String type) {
    atLabels.put(handler, new Stack(1, new BitSet()));
  }

  /** Where ways meet, a slot holds {@code this} only if it does on all of them. */
  private void jumpTo(Label target) {
    atLabels
        .computeIfAbsent(target, first -> new Stack(height, (BitSet) holdsThis.clone()))
        .holdsThis
        .and(holdsThis);
  }

  @Override
  public void visitLabel(Label label) {
    if (reachable) {
      jumpTo(label);
    }
    Stack stack = atLabels.getOrDefault(label, new Stack(0, new BitSet()));
    height = stack.height;
    holdsThis = (BitSet) stack.holdsThis.clone();
    reachable = reachable || atLabels.containsKey(label);
  }
}
