package com.example.servers;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/**
 * A loopback proxy to a server. It can answer chosen commands with an error, or lead new
 * connections elsewhere.
 */
public final class Gate implements AutoCloseable {
  /** The server is sent this in place of a refused command, so that the error comes in its turn. */
  private static final String UNKNOWN = "refused-by-the-gate";

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
  private final AtomicInteger refusals = new AtomicInteger();
  private volatile Server target;
  private volatile Predicate<String> refused = command -> false;
  private volatile String error = "";

  public Gate(Server target) throws IOException {
    this.target = target;
    background(
        () -> {
          while (true) {
            Socket client = listener.accept();
            background(() -> serve(client));
          }
        });
  }

  /** Returns the property that has an instance connect through here. */
  public String property() {
    return "spring.data.redis.port=" + listener.getLocalPort();
  }

  /** Open connections stay where they are, as when a name in DNS changes. */
  public void leadTo(Server next) {
    target = next;
  }

  /** The test gets each command with a space between its arguments. */
  public void refuse(Predicate<String> commands, String withError) {
    refusals.set(0);
    error = withError;
    refused = commands;
  }

  public void refuseNothing() {
    refused = command -> false;
  }

  public int refusals() {
    return refusals.get();
  }

  private Object serve(Socket client) throws IOException {
    sockets.add(client);
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), target.port())) {
      client.setTcpNoDelay(true);
      server.setTcpNoDelay(true);
      background(() -> passReplies(server, client));
      InputStream in = new BufferedInputStream(client.getInputStream());
      while (true) {
        List<String> command = readCommand(in);
        if (refused.test(String.join(" ", command))) {
          refusals.incrementAndGet();
          command = List.of(UNKNOWN);
        }
        server.getOutputStream().write(Console.encode(command.toArray()));
      }
    }
  }

  private static List<String> readCommand(InputStream in) throws IOException {
    List<String> parts = new ArrayList<>();
    for (int left = readLength(in); left > 0; left--) {
      parts.add(new String(in.readNBytes(readLength(in)), StandardCharsets.ISO_8859_1));
      in.skipNBytes(2);
    }
    return parts;
  }

  private static int readLength(InputStream in) throws IOException {
    return Integer.parseInt(readLine(in).substring(1).strip());
  }

  private Object passReplies(Socket server, Socket client) throws IOException {
    InputStream in = new BufferedInputStream(server.getInputStream());
    try (OutputStream out = new BufferedOutputStream(client.getOutputStream())) {
      while (true) {
        String line = readLine(in);
        out.write(
            (line.startsWith("-ERR") && line.contains(UNKNOWN) ? "-" + error + "\r\n" : line)
                .getBytes(StandardCharsets.ISO_8859_1));
        if (in.available() == 0) {
          out.flush();
        }
      }
    }
  }

  private static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    int next;
    do {
      next = in.read();
      if (next < 0) {
        throw new EOFException();
      }
      line.append((char) next);
    } while (next != '\n');
    return line.toString();
  }

  /** A task ends with its socket, by an exception that is of no interest. */
  private static void background(Callable<Object> task) {
    Thread thread = new Thread(new FutureTask<>(task));
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
