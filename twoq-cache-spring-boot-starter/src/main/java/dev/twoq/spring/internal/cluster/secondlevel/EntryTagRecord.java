package dev.twoq.spring.internal.cluster.secondlevel;

import dev.twoq.spring.internal.tags.TagNames;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The tags of a shared entry, which are kept beside it since the entry itself is in Spring's
 * format.
 *
 * <p>Format 1, as {@link DataOutputStream} writes it: the byte 1; the flag; the proof as text; the
 * number of tags as a short; and each tag as text.
 *
 * @param endless whether the entry has no lifetime of its own, and expires only so that its
 *     bookkeeping can
 * @param proof what the {@link SharedTagIndex} said of these tags when the entry was written. The
 *     entry is valid while it says the same
 */
public record EntryTagRecord(boolean endless, String proof, List<String> tags) {
  /** For an entry that has no lifetime of its own. */
  static final long LONGEST_MILLIS = TimeUnit.DAYS.toMillis(1);

  private static final int VERSION = 1;

  /** Returns the TTL to give Redis for an entry with tags. */
  public static long millisFor(Deadline deadline) {
    return deadline.exists() ? deadline.redisMillis() : LONGEST_MILLIS;
  }

  public byte[] encode() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeByte(VERSION);
      out.writeBoolean(endless);
      out.writeUTF(proof);
      out.writeShort(tags.size());
      for (String tag : tags) {
        out.writeUTF(tag);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Returns null if the bytes are malformed or of another version. */
  public static @Nullable EntryTagRecord decode(byte[] bytes) {
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      if (in.readByte() != VERSION) {
        return null;
      }
      boolean endless = in.readBoolean();
      String proof = in.readUTF();
      Set<String> tags = new LinkedHashSet<>();
      int count = in.readUnsignedShort();
      for (int i = 0; i < Math.min(count, TagNames.MAX_PER_ENTRY); i++) {
        tags.add(in.readUTF());
      }
      return tags.size() == count && in.available() == 0
          ? new EntryTagRecord(endless, proof, List.copyOf(tags))
          : null;
    } catch (IOException e) {
      return null;
    }
  }
}
