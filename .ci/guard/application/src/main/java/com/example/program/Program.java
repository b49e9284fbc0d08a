package com.example.program;

import com.example.Jars;

/** Uses the public API as a user's program does, and throws if it no longer links or behaves. */
public final class Program {
  private Program() {}

  public static void main(String[] arguments) throws Exception {
    Jars.verify();
    CoreUse.run();
    SpringUse.run();
    if (Jars.compiledAgainstAtLeast("0.2.0")) {
      Class.forName("com.example.program.CollectionsTagsAndBudgets")
          .asSubclass(Runnable.class)
          .getConstructor()
          .newInstance()
          .run();
    }
    System.out.println("The program works.");
  }
}
