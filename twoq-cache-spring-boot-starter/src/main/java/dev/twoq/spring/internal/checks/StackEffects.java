package dev.twoq.spring.internal.checks;

import static org.springframework.asm.Opcodes.AASTORE;
import static org.springframework.asm.Opcodes.ARRAYLENGTH;
import static org.springframework.asm.Opcodes.BASTORE;
import static org.springframework.asm.Opcodes.CASTORE;
import static org.springframework.asm.Opcodes.D2L;
import static org.springframework.asm.Opcodes.DALOAD;
import static org.springframework.asm.Opcodes.DASTORE;
import static org.springframework.asm.Opcodes.DCMPG;
import static org.springframework.asm.Opcodes.DCMPL;
import static org.springframework.asm.Opcodes.DCONST_0;
import static org.springframework.asm.Opcodes.DCONST_1;
import static org.springframework.asm.Opcodes.DNEG;
import static org.springframework.asm.Opcodes.DREM;
import static org.springframework.asm.Opcodes.DRETURN;
import static org.springframework.asm.Opcodes.DUP;
import static org.springframework.asm.Opcodes.DUP2;
import static org.springframework.asm.Opcodes.DUP2_X1;
import static org.springframework.asm.Opcodes.DUP2_X2;
import static org.springframework.asm.Opcodes.DUP_X1;
import static org.springframework.asm.Opcodes.DUP_X2;
import static org.springframework.asm.Opcodes.F2D;
import static org.springframework.asm.Opcodes.F2I;
import static org.springframework.asm.Opcodes.F2L;
import static org.springframework.asm.Opcodes.FASTORE;
import static org.springframework.asm.Opcodes.FCONST_2;
import static org.springframework.asm.Opcodes.FNEG;
import static org.springframework.asm.Opcodes.I2B;
import static org.springframework.asm.Opcodes.I2C;
import static org.springframework.asm.Opcodes.I2D;
import static org.springframework.asm.Opcodes.I2F;
import static org.springframework.asm.Opcodes.I2L;
import static org.springframework.asm.Opcodes.I2S;
import static org.springframework.asm.Opcodes.IADD;
import static org.springframework.asm.Opcodes.IASTORE;
import static org.springframework.asm.Opcodes.INEG;
import static org.springframework.asm.Opcodes.L2D;
import static org.springframework.asm.Opcodes.LALOAD;
import static org.springframework.asm.Opcodes.LAND;
import static org.springframework.asm.Opcodes.LASTORE;
import static org.springframework.asm.Opcodes.LCMP;
import static org.springframework.asm.Opcodes.LCONST_0;
import static org.springframework.asm.Opcodes.LCONST_1;
import static org.springframework.asm.Opcodes.LNEG;
import static org.springframework.asm.Opcodes.LOR;
import static org.springframework.asm.Opcodes.LRETURN;
import static org.springframework.asm.Opcodes.LXOR;
import static org.springframework.asm.Opcodes.NOP;
import static org.springframework.asm.Opcodes.POP2;
import static org.springframework.asm.Opcodes.RETURN;
import static org.springframework.asm.Opcodes.SASTORE;
import static org.springframework.asm.Opcodes.SWAP;

/** By how many slots each instruction without operands changes the height of the operand stack. */
final class StackEffects {
  private StackEffects() {}

  static int of(int opcode) {
    if (opcode >= IADD && opcode <= DREM) {
      // They come in fours: int, long, float, double.
      return (opcode - IADD) % 2 == 0 ? -1 : -2;
    }
    return switch (opcode) {
      case LCONST_0, LCONST_1, DCONST_0, DCONST_1, DUP2, DUP2_X1, DUP2_X2 -> 2;
      case DUP, DUP_X1, DUP_X2, I2L, I2D, F2L, F2D -> 1;
      case NOP,
          SWAP,
          LALOAD,
          DALOAD,
          INEG,
          LNEG,
          FNEG,
          DNEG,
          I2F,
          L2D,
          F2I,
          D2L,
          I2B,
          I2C,
          I2S,
          ARRAYLENGTH,
          RETURN ->
          0;
      case POP2, LAND, LOR, LXOR, LRETURN, DRETURN -> -2;
      case IASTORE, FASTORE, AASTORE, BASTORE, CASTORE, SASTORE, LCMP, DCMPL, DCMPG -> -3;
      case LASTORE, DASTORE -> -4;
      default -> opcode <= FCONST_2 ? 1 : -1;
    };
  }
}
