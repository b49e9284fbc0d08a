package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.PhantomReference;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.nio.ShortBuffer;
import java.nio.charset.StandardCharsets;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.logging.Filter;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What one of the JDK's objects holds is counted, or a warning names its type. */
@SuppressWarnings({"JavaUtilDate", "JdkObsolete"})
class JdkTypesTest {
  private static final int BYTES = 1 << 15;

  private final Logger logger = Logger.getLogger("dev.twoq.cache");
  private final Filter filter = logger.getFilter();
  private final List<String> warnings = new ArrayList<>();

  @BeforeEach
  void listen() {
    logger.setFilter(record -> !warnings.add(record.getMessage()));
  }

  @AfterEach
  void stopListening() {
    logger.setFilter(filter);
  }

  /** Uses a new cache, since a cache names each type only once. */
  private long weigh(Object value) {
    warnings.clear();
    return new Weights().of(value);
  }

  private long weighWithNoWarning(Object value) {
    long weight = weigh(value);
    assertThat(warnings).isEmpty();
    return weight;
  }

  private long weighWithAWarning(Object value, Class<?> named) {
    long weight = weigh(value);
    assertThat(warnings).singleElement().asString().contains(named.getName(), "weigher");
    return weight;
  }

  @Test
  void aHeapBufferCountsItsWholeArrayEvenIfItIsASlice() {
    for (Buffer whole :
        List.of(
            ByteBuffer.allocate(BYTES),
            CharBuffer.allocate(BYTES / 2),
            ShortBuffer.allocate(BYTES / 2),
            IntBuffer.allocate(BYTES / 4),
            FloatBuffer.allocate(BYTES / 4),
            LongBuffer.allocate(BYTES / 8),
            DoubleBuffer.allocate(BYTES / 8))) {
      Buffer slice = whole.slice(1, 2);
      for (Object value : List.of(whole, slice, List.of(whole, slice, whole.duplicate()))) {
        assertThat(weighWithNoWarning(value)).isBetween((long) BYTES, BYTES + 400L);
      }
    }
  }

  @Test
  void aBufferThatHidesItsMemoryCountsItsCapacityAndIsNamed() {
    ByteBuffer heap = ByteBuffer.allocate(BYTES);
    ByteBuffer direct = ByteBuffer.allocateDirect(BYTES);
    List<Buffer> buffers = new ArrayList<>(List.of(direct, direct.duplicate()));
    buffers.add(CharBuffer.wrap("€".repeat(BYTES / 2)));
    for (ByteBuffer bytes : List.of(heap, direct)) {
      buffers.addAll(
          List.of(
              bytes.asReadOnlyBuffer(),
              bytes.asCharBuffer(),
              bytes.asShortBuffer(),
              bytes.asIntBuffer(),
              bytes.asFloatBuffer(),
              bytes.asLongBuffer(),
              bytes.asDoubleBuffer().asReadOnlyBuffer()));
    }
    for (Buffer buffer : buffers) {
      buffer.position(3).limit(9);
      assertThat(weighWithAWarning(buffer, buffer.getClass()))
          .isBetween((long) BYTES, BYTES + 400L);
      Buffer slice = buffer.slice();
      weighWithAWarning(slice, slice.getClass());
      assertThat(List.of(buffer.position(), buffer.limit())).containsExactly(3, 9);
    }
  }

  @Test
  void aSoftReferenceIsNamedAndNotRead() {
    byte[] referent = new byte[BYTES];
    weighWithAWarning(new SoftReference<>(referent), SoftReference.class);
    SoftReference<Object> subclass =
        new SoftReference<>(referent) {
          @Override
          public Object get() {
            throw new AssertionError("Weighing has read the reference");
          }
        };
    weighWithAWarning(subclass, subclass.getClass());
  }

  @Test
  void aWeakOrPhantomReferenceKeepsOnlyItsOwnFieldsAlive() {
    byte[] referent = new byte[BYTES];
    assertThat(weighWithNoWarning(new WeakReference<>(referent))).isLessThan(100);
    assertThat(weighWithNoWarning(new PhantomReference<>(referent, null))).isLessThan(100);
    assertThat(weighWithNoWarning(new WeakEntry(this, referent))).isGreaterThan(BYTES);
  }

  @SuppressWarnings("UnusedVariable")
  private static final class WeakEntry extends WeakReference<Object> {
    private final Object value;

    WeakEntry(Object key, Object value) {
      super(key);
      this.value = value;
    }
  }

  @Test
  void aDateCountsTheCalendarFieldsThatPrintingLeavesInIt() {
    for (Date date : List.of(new Date(5), new java.sql.Date(5), new Time(5), new Timestamp(5))) {
      long plain = weighWithNoWarning(date);
      assertThat(plain).isLessThanOrEqualTo(40);
      assertThat(weigh(date)).as("after it has been weighed").isEqualTo(plain);
      assertThat(date.toString()).isNotEmpty();
      assertThat(weighWithNoWarning(date) - plain).isBetween(80L, 120L);
    }
  }

  @Test
  void aSubclassOfDateCountsAsPrintedAndNoneOfItsCodeRuns() {
    assertThat(weighWithNoWarning(new OwnDate())).isGreaterThan(100);
  }

  @SuppressWarnings("serial")
  private static final class OwnDate extends Date {
    @Override
    public Object clone() {
      throw new AssertionError("Weighing has cloned a subclass");
    }
  }

  @Test
  void aCollectionsComparatorIsPartOfIt() {
    Comparator<String> own = new SampleValues.ByRank(new long[BYTES / 8]);
    assertThat(weighWithNoWarning(new PriorityQueue<>(own))).isGreaterThan(BYTES);
    assertThat(weighWithNoWarning(new TreeMap<>(own.reversed()))).isGreaterThan(BYTES);
    Comparator<String> lambda = Comparator.comparing(String::trim, own);
    weighWithAWarning(new TreeMap<>(lambda), lambda.getClass());
    weighWithNoWarning(new TreeMap<>(String.CASE_INSENSITIVE_ORDER));
    weighWithNoWarning(new TreeMap<>(Comparator.<String>reverseOrder()));
  }

  @Test
  void aUriCountsTheCopiesOfItsParts() {
    String text = "a".repeat(BYTES);
    assertThat(weighWithNoWarning(URI.create("data:" + text))).isGreaterThan(2 * BYTES);
    assertThat(weighWithNoWarning(URI.create("s://" + text + "@h"))).isGreaterThan(3 * BYTES);
  }

  @Test
  void otherTypesThatHideWhatTheyHoldAreNamed() {
    for (Object part :
        List.of(
            Calendar.getInstance(),
            new Properties(new Properties()),
            DateTimeFormatter.ofPattern("yyyy"))) {
      weighWithAWarning(Optional.of(part), part.getClass());
    }
  }

  @Test
  void aValueThatIsItselfTakenToBeSharedIsNamedUnlessItIsAConstant() throws Exception {
    try (URLClassLoader loader = new URLClassLoader(new URL[0])) {
      for (Object value : List.of(loader, String.class.getMethod("trim"))) {
        weighWithAWarning(value, value.getClass());
      }
    }
    for (Object constant :
        List.of(TimeUnit.DAYS, String.class, StandardCharsets.UTF_8, Locale.UK)) {
      assertThat(weighWithNoWarning(constant)).isZero();
    }
  }
}
