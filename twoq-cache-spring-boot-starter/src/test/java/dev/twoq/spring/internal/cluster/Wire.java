package dev.twoq.spring.internal.cluster;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** A loopback proxy to Redis that a test can cut, or make swallow everything. */
final class Wire implements AutoCloseable {
  enum State {
    WORKING,
    REFUSING,
    SILENT,
    /** It reads nothing, so that the senders' buffers fill. */
    STALLED
  }

  private static final String ENTRY_SCRIPT = "local function one(";

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean losing = new AtomicBoolean();
  private final AtomicLong entryScripts = new AtomicLong();
  private volatile State state = State.WORKING;
  private volatile boolean deaf;
  private volatile @Nullable String lastWords;

  Wire(int target) throws IOException {
    background(
        () -> {
          while (true) {
            Socket client = listener.accept();
            background(() -> connect(client, target));
          }
        });
  }

  private Object connect(Socket client, int target) throws IOException {
    sockets.add(client);
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), target)) {
      if (state == State.REFUSING) {
        return null;
      }
      background(() -> pump(server, client));
      return pump(client, server);
    }
  }

  private Object pump(Socket from, Socket to) throws IOException {
    to.setTcpNoDelay(true);
    byte[] buffer = new byte[8192];
    String tail = "";
    try (to) {
      for (int count = from.getInputStream().read(buffer);
          count > 0;
          count = from.getInputStream().read(buffer)) {
        while (state == State.STALLED) {
          LockSupport.parkNanos(1_000_000);
        }
        String text = tail + new String(buffer, 0, count, StandardCharsets.ISO_8859_1);
        entryScripts.addAndGet(StringUtils.countOccurrencesOf(text, ENTRY_SCRIPT));
        tail = text.substring(Math.max(0, text.length() - ENTRY_SCRIPT.length() + 1));
        String last = lastWords;
        if (last != null && text.contains(last)) {
          lastWords = null;
          state = State.SILENT;
          to.getOutputStream().write(buffer, 0, count - 1);
        }
        if (state == State.WORKING && !loses(buffer, count)) {
          to.getOutputStream().write(buffer, 0, count);
        }
      }
    }
    return null;
  }

  private boolean loses(byte[] buffer, int count) {
    return (deaf || losing.get())
        && new String(buffer, 0, count, StandardCharsets.ISO_8859_1).contains("\r\nmessage\r\n")
        && (deaf || losing.getAndSet(false));
  }

  /** Returns how many scripts on entries have passed. */
  long entryScripts() {
    return entryScripts.get();
  }

  /** While it is deaf, commands pass and no message does. */
  void setDeaf(boolean deaf) {
    this.deaf = deaf;
  }

  /** Falls silent just before the end of the next packet that has this text. */
  void breakOffIn(String text) {
    lastWords = text;
  }

  /** Ends a stall, and keeps the connections. */
  void resume() {
    state = State.WORKING;
  }

  void loseNextMessage() {
    losing.set(true);
  }

  /** A task ends with its socket, by an exception that is of no interest. */
  private static void background(Callable<Object> task) {
    Thread thread = new Thread(new FutureTask<>(task));
    thread.setDaemon(true);
    thread.start();
  }

  int port() {
    return listener.getLocalPort();
  }

  /** Working or refusing also drops the open connections. */
  void set(State next) throws IOException {
    state = next;
    while (next != State.SILENT && next != State.STALLED && !sockets.isEmpty()) {
      sockets.remove().close();
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    set(State.REFUSING);
  }
}
