package dev.twoq.benchmarks.speed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;

/**
 * Keeps several forks alive and lets them run one iteration at a time, in turns, so that even a
 * drift within seconds treats them alike. It suits only work that leaves no garbage, since a
 * waiting fork's collector would run in another's turn.
 *
 * <p>A fork sends a byte when it is ready for a turn, and gets one to begin it.
 */
final class Lockstep {
  private static final int POLL_MILLIS = 100;

  private Lockstep() {}

  /** Runs the forks, each of which is given the port for its {@link Gate}. */
  static <T> List<T> run(List<IntFunction<T>> forks) throws IOException {
    List<CompletableFuture<T>> results = new ArrayList<>();
    Queue<Socket> ready = new ArrayDeque<>();
    try (ServerSocket server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
      server.setSoTimeout(POLL_MILLIS);
      for (IntFunction<T> fork : forks) {
        CompletableFuture<T> result =
            CompletableFuture.supplyAsync(
                () -> fork.apply(server.getLocalPort()), task -> new Thread(task).start());
        results.add(result);
        queueWhenReady(accept(server, result), ready);
      }
      while (!ready.isEmpty()) {
        Socket next = ready.remove();
        next.getOutputStream().write(0);
        queueWhenReady(next, ready);
      }
    } finally {
      for (Socket waiting : ready) {
        waiting.close();
      }
    }
    return results.stream().map(CompletableFuture::join).toList();
  }

  private static Socket accept(ServerSocket server, CompletableFuture<?> result)
      throws IOException {
    while (true) {
      try {
        return server.accept();
      } catch (SocketTimeoutException e) {
        if (result.isDone()) {
          throw new IOException("A fork ended before its first turn: " + result.join(), e);
        }
      }
    }
  }

  private static void queueWhenReady(Socket fork, Queue<Socket> ready) throws IOException {
    if (fork.getInputStream().read() < 0) {
      fork.close();
    } else {
      ready.add(fork);
    }
  }

  /** The fork's side. It is a profiler because JMH calls those between the timed stretches. */
  public static final class Gate implements InternalProfiler, AutoCloseable {
    private final int port;

    /** Opened late, since the JVM that starts the fork makes an instance too. */
    private @Nullable Socket socket;

    public Gate(String port) {
      this.port = Integer.parseInt(port);
    }

    @Override
    public String getDescription() {
      return "Waits for its turn";
    }

    @Override
    public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
      try {
        if (socket == null) {
          socket = new Socket(InetAddress.getLoopbackAddress(), port);
        }
        socket.getOutputStream().write(0);
        if (socket.getInputStream().read() < 0) {
          throw new IOException("The run was given up");
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public List<Result<?>> afterIteration(
        BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
      return List.of();
    }

    /** Gives up further turns, as the end of the fork's JVM does. */
    @Override
    public void close() {
      try {
        if (socket != null) {
          socket.close();
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
