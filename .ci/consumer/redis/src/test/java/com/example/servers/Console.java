package com.example.servers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.example.Patience;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/**
 * The tests' own connection to a server, which owes nothing to the clients under test. Each
 * character of a string stands for one byte.
 */
final class Console implements AutoCloseable {
  private final Socket socket;
  private final DataInputStream in;

  Console(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout((int) Patience.LIMIT.toMillis());
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
  }

  /** Returns a string, a long, a list of replies or null. */
  Object call(Object... command) throws IOException {
    send(command);
    return reply();
  }

  void send(Object... command) throws IOException {
    socket.getOutputStream().write(encode(command));
  }

  static byte[] encode(Object... command) {
    StringBuilder request = new StringBuilder("*" + command.length + "\r\n");
    for (Object part : command) {
      String text = part.toString();
      request.append('$').append(text.length()).append("\r\n").append(text).append("\r\n");
    }
    return request.toString().getBytes(ISO_8859_1);
  }

  private Object reply() throws IOException {
    byte type = in.readByte();
    String line = line();
    return switch (type) {
      case '+' -> line;
      case ':' -> Long.valueOf(line);
      case '$' -> line.equals("-1") ? null : text(Integer.parseInt(line));
      case '*' -> list(Integer.parseInt(line));
      default -> throw new Refusal(line);
    };
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.readUnsignedByte(); next != '\n'; next = in.readUnsignedByte()) {
      line.append((char) next);
    }
    return line.substring(0, line.length() - 1);
  }

  private String text(int length) throws IOException {
    String text = new String(in.readNBytes(length), ISO_8859_1);
    in.skipNBytes(2);
    return text;
  }

  private List<Object> list(int size) throws IOException {
    List<Object> replies = new ArrayList<>();
    while (replies.size() < size) {
      replies.add(reply());
    }
    return replies;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  /** An error that the server answered with. */
  static final class Refusal extends RuntimeException {
    Refusal(String message) {
      super(message);
    }
  }
}
