package dev.twoq.benchmarks;

import dev.twoq.benchmarks.budget.BudgetCommand;
import dev.twoq.benchmarks.replay.AdviceCommand;
import dev.twoq.benchmarks.replay.ReplayCommand;
import dev.twoq.benchmarks.replay.SimulateCommand;
import dev.twoq.benchmarks.speed.AnnotationsCommand;
import dev.twoq.benchmarks.speed.ChecksCommand;
import dev.twoq.benchmarks.speed.ClusterCommand;
import dev.twoq.benchmarks.speed.EachCommand;
import dev.twoq.benchmarks.speed.HibernateCommand;
import dev.twoq.benchmarks.speed.MemoryCommand;
import dev.twoq.benchmarks.speed.PausesCommand;
import dev.twoq.benchmarks.speed.ScaleCommand;
import dev.twoq.benchmarks.speed.TablesCommand;
import dev.twoq.benchmarks.speed.TagsCommand;
import dev.twoq.benchmarks.speed.ThroughputCommand;
import dev.twoq.benchmarks.speed.TransportsCommand;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. */
@Command(
    name = "benchmarks",
    mixinStandardHelpOptions = true,
    version = "twoq-cache 0.3.0",
    scope = CommandLine.ScopeType.INHERIT,
    description =
        "Simulates cache policies on a log of keys, and measures twoq-cache beside other caches.",
    subcommands = {
      SimulateCommand.class,
      ReplayCommand.class,
      AdviceCommand.class,
      BudgetCommand.class,
      AnnotationsCommand.class,
      EachCommand.class,
      HibernateCommand.class,
      TagsCommand.class,
      TablesCommand.class,
      ThroughputCommand.class,
      ScaleCommand.class,
      PausesCommand.class,
      MemoryCommand.class,
      ClusterCommand.class,
      TransportsCommand.class,
      ChecksCommand.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  /** Returns the parser, which reports bad input in one line and exits with 2. */
  public static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              if (!(failure instanceof IOException
                  || failure instanceof IllegalArgumentException)) {
                throw failure;
              }
              command
                  .getErr()
                  .println(
                      "error: "
                          + (failure instanceof NoSuchFileException ? "there is no file " : "")
                          + failure.getMessage());
              command.getErr().flush();
              return 2;
            });
  }
}
