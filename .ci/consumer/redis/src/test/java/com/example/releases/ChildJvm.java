package com.example.releases;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/**
 * Another JVM that runs {@link Peer}, and ends with its input. Its log goes to a file in target.
 */
final class ChildJvm implements Driven, AutoCloseable {
  private final Path log;
  private final Process process;
  private final PrintStream requests;
  private final BufferedReader replies;

  ChildJvm(Build build, String... options) {
    log = Path.of("target", "peer-" + build + ".log");
    ProcessBuilder builder =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    builder.command().addAll(List.of(options));
    builder.command().addAll(List.of("-cp", build.classPath(), Peer.class.getName()));
    try {
      process = builder.redirectError(ProcessBuilder.Redirect.appendTo(log.toFile())).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    requests = new PrintStream(process.getOutputStream(), true, UTF_8);
    replies = process.inputReader(UTF_8);
  }

  @Override
  public String ask(String request) {
    requests.println(request);
    try {
      String reply = replies.readLine();
      if (reply == null) {
        throw new IllegalStateException("The child JVM has ended; see " + log);
      }
      return reply;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
