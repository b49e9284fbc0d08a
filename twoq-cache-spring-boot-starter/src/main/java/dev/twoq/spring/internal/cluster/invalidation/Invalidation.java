package dev.twoq.spring.internal.cluster.invalidation;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An invalidation of some keys of one cache, or of all if it lists none. It carries no value.
 *
 * <p>Format 1, as {@link DataOutputStream} writes it: the byte 1; the sender's id as a long; the
 * cache's name; the number of keys as a short; and each key as a short length and {@link
 * KeyCodec}'s bytes. Format 2 is format 1 with a {@link MessageTrailer}.
 */
public record Invalidation(long sender, String cache, List<byte[]> keys) {
  public static final int MAX_BYTES = 64 * 1024;
  private static final int VERSION = 1;

  /** Returns as few messages as hold the keys. */
  public static List<Invalidation> split(long sender, String cache, List<byte[]> keys) {
    List<Invalidation> messages = new ArrayList<>();
    int start = 0;
    int bytes = 0;
    for (int i = 0; i < keys.size(); i++) {
      bytes += Short.BYTES + keys.get(i).length;
      if (bytes > MAX_BYTES / 2 && i + 1 < keys.size()) {
        messages.add(new Invalidation(sender, cache, keys.subList(start, i + 1)));
        start = i + 1;
        bytes = 0;
      }
    }
    messages.add(new Invalidation(sender, cache, keys.subList(start, keys.size())));
    return messages;
  }

  Invalidation with(byte[] lastKey) {
    List<byte[]> all = new ArrayList<>(keys);
    all.add(lastKey);
    return new Invalidation(sender, cache, all);
  }

  /** Adds the trailer of a drop, for a script to stamp. */
  public Invalidation withDrop() {
    return with(
        new MessageTrailer(MessageTrailer.Kind.DROP, 0, null, MessageTrailer.NO_STAMP).encode());
  }

  public byte[] encode() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeByte(VERSION);
      out.writeLong(sender);
      out.writeUTF(cache);
      out.writeShort(keys.size());
      for (byte[] key : keys) {
        out.writeShort(key.length);
        out.write(key);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Returns the message, or null if the bytes are malformed, oversized or of another version. */
  public static @Nullable Invalidation decode(byte[] bytes) {
    if (bytes.length > MAX_BYTES) {
      return null;
    }
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      if (in.readByte() != VERSION) {
        return null;
      }
      long sender = in.readLong();
      String cache = in.readUTF();
      List<byte[]> keys = new ArrayList<>();
      for (int count = in.readUnsignedShort(); count > 0; count--) {
        int length = in.readUnsignedShort();
        if (length > Math.min(KeyCodec.MAX_KEY_BYTES, in.available())) {
          return null;
        }
        keys.add(in.readNBytes(length));
      }
      return in.available() == 0 ? new Invalidation(sender, cache, keys) : null;
    } catch (IOException e) {
      return null;
    }
  }

  /** Returns null for a message of format 1. */
  public @Nullable MessageTrailer trailer() {
    return MessageTrailer.among(keys);
  }
}
