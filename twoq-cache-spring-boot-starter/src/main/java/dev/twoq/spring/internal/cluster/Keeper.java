package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisClusterConnection;

/**
 * The one thread that keeps the link up. To come up it subscribes, and then clears the local
 * caches, since a message may have been missed. Each second it checks the subscription, the numbers
 * of the messages and who the masters are.
 */
final class Keeper implements Runnable {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final String LINKING = "The link to Redis";
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);
  private static final Duration RETRY = Duration.ofMillis(250);
  private static final int BEATS_PER_SURVEY = 10;

  /** Done after the first attempt to connect, with its failure if it had one. */
  final CompletableFuture<Optional<Throwable>> attempted = new CompletableFuture<>();

  private final RedisLink link;
  private final Masters masters;
  private Tally tally = new Tally();
  private final AtomicReference<@Nullable Layout> surveyed = new AtomicReference<>();
  private Future<?> survey = CompletableFuture.completedFuture(null);
  private @Nullable Subscriber subscriber;
  private int beats;
  private int silentBeats;

  Keeper(RedisLink link) {
    this.link = link;
    masters = link.masters;
  }

  @Override
  public void run() {
    try {
      while (true) {
        try {
          if (!masters.isLinked()) {
            connect();
          }
          Thread.sleep(HEARTBEAT.toMillis());
          check();
        } catch (ExecutionException | TimeoutException | RuntimeException failure) {
          down(failure);
          Thread.sleep(RETRY.toMillis());
        }
      }
    } catch (InterruptedException stopped) {
      disconnect();
    }
  }

  private void connect() throws InterruptedException, ExecutionException, TimeoutException {
    var unused = closeSubscriber();
    link.connections.renew();
    // Asked before it subscribes, so that a change in between shows at the next check.
    Optional<Layout> layout = askForLayout(false).get();
    surveyed.set(null);
    boolean moved = layout.filter(this::namesAnotherMaster).isPresent();
    layout.ifPresent(this::adopt);
    if (moved) {
      // What was opened before Sentinel answered may lead to the master before.
      link.connections.renew();
    }
    Tally fresh = new Tally();
    tally = fresh;
    Subscriber opening =
        new Subscriber(
            link.channel.name,
            link.threads,
            body -> link.inbox.receive(body, fresh),
            link.inbox::resyncSoon);
    subscriber = opening;
    opening
        .open(link.connections.factory())
        .get(RedisLink.PATIENCE.toNanos(), TimeUnit.NANOSECONDS);
    List<String> stamps = link.channel.latestStamps(RedisLink.PATIENCE);
    link.inbox.resync();
    stamps.forEach(tally::startAt);
    link.inbox.noteProgress(tally);
    silentBeats = 0;
    masters.subscribedAfter(masters.silences());
    masters.setLinked(true);
    link.debts.tryAgain();
    link.status.worked(LINKING);
    log.info("Linked to Redis on channel " + link.channel.name);
    attempted.complete(Optional.empty());
  }

  /** Empty if a Sentinel cannot tell. The master may serve on without one, but a Cluster cannot. */
  private CompletableFuture<Optional<Layout>> askForLayout(boolean thoroughly) {
    return masters.start(
        RedisLink.PATIENCE,
        connection -> {
          try {
            return Optional.of(link.connections.layout(connection, thoroughly));
          } catch (RuntimeException failure) {
            if (connection instanceof RedisClusterConnection) {
              throw failure;
            }
            return Optional.empty();
          }
        });
  }

  private boolean namesAnotherMaster(Layout layout) {
    return !layout.isCluster() && !layout.equals(masters.layout());
  }

  /** Tells whether the masters have changed. */
  private boolean adopt(Layout layout) {
    Layout before = masters.layout();
    masters.setLayout(layout);
    if (layout.equals(Layout.SINGLE)) {
      link.recent.keepNone();
    }
    boolean changed = !before.equals(layout);
    if (changed) {
      if (!before.equals(Layout.SINGLE)) {
        log.info("Redis's masters have changed. Recent invalidations are made again.");
      }
      link.recent.makeAgain();
    }
    return changed;
  }

  private void check() throws InterruptedException, ExecutionException, TimeoutException {
    int silences = masters.silences();
    requireNonNull(subscriber).ping().get(link.timeout.toNanos(), TimeUnit.NANOSECONDS);
    masters.subscribedAfter(silences);
    if (lagsBehind()) {
      // The subscription answers, but it may not be where the messages are.
      log.warn("A message from another instance may not have arrived. The caches are cleared.");
      link.inbox.resync();
      masters.setLinked(false);
      return;
    }
    checkLayout();
    // In case a full inbox has dropped the last note.
    link.inbox.noteProgress(tally);
    link.inbox.takeOverLapsedDebts();
  }

  private boolean lagsBehind() {
    try {
      List<String> stamps = link.channel.latestStamps(link.timeout);
      silentBeats = 0;
      return stamps.stream().filter(tally::lags).count() > 0;
    } catch (CompletionException silence) {
      // Once may be a large value ahead on the same connection.
      if (++silentBeats > 1) {
        throw silence;
      }
      return false;
    }
  }

  /** The question runs in the background, since a dead node or Sentinel makes it slow. */
  private void checkLayout() {
    Layout layout = surveyed.getAndSet(null);
    if (layout != null && namesAnotherMaster(layout)) {
      // The old master goes on answering until Sentinel demotes it.
      masters.setLinked(false);
      adopt(layout);
      return;
    }
    if (layout != null && !adopt(layout) && !masters.anySilent()) {
      link.recent.forgetOld();
    }
    boolean calm =
        masters.layout().isCluster() && !masters.anySilent() && !link.channel.mayBeMisrouted();
    if (survey.isDone() && (!calm || ++beats % BEATS_PER_SURVEY == 0)) {
      survey = askForLayout(true).thenAccept(found -> found.ifPresent(surveyed::set));
    }
  }

  private void down(Throwable failure) {
    String problem = link.status.note(LINKING, failure);
    if (masters.isLinked() || !attempted.isDone()) {
      log.warn(problem + ". Caches serve local values, and are cleared when it returns.");
    }
    masters.setLinked(false);
    attempted.complete(Optional.of(failure));
  }

  /** Lets working connections close before their factory stops, which would close them again. */
  private void disconnect() {
    long patience = masters.isLinked() ? link.timeout.toNanos() : 0;
    masters.setLinked(false);
    for (Supplier<Future<?>> step :
        List.<Supplier<Future<?>>>of(this::closeSubscriber, link.connections::close)) {
      try {
        step.get().get(patience, TimeUnit.NANOSECONDS);
      } catch (InterruptedException | ExecutionException | TimeoutException e) {
        log.debug("A connection to Redis is left to close in the background");
      }
    }
  }

  private Future<?> closeSubscriber() {
    Subscriber closing = subscriber;
    subscriber = null;
    return closing == null ? CompletableFuture.completedFuture(null) : closing.close();
  }
}
