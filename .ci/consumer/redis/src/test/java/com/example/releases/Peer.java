package com.example.releases;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.example.fleet.Application;
import com.example.fleet.Client;
import com.example.fleet.Instance;
import dev.twoq.spring.TwoQCacheManager;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.LoggerFactory;

/** Instances that are driven by lines of text, each of which gets one line in reply. */
final class Peer implements Driven {
  private final List<Instance> instances = new ArrayList<>();
  private CompletableFuture<String> heldValue;
  private CompletableFuture<String> heldRead;

  public static void main(String[] arguments) throws IOException {
    Peer peer = new Peer();
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    try {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        System.out.println(peer.ask(line));
      }
    } catch (RuntimeException | AssertionError e) {
      LoggerFactory.getLogger(Peer.class).error("A request failed", e);
    }
    System.exit(0);
  }

  @Override
  public String ask(String line) {
    List<String> words = List.of(line.split(" ", -1));
    List<String> rest = words.subList(1, words.size());
    return switch (words.get(0)) {
      case "jar" ->
          TwoQCacheManager.class.getProtectionDomain().getCodeSource().getLocation().getPath();
      case "start" -> done(() -> start(rest));
      case "stop" -> done(this::stop);
      case "read" -> first().catalogue().find(rest.get(0), () -> rest.get(1));
      case "put" -> done(() -> first().cache().put(rest.get(0), rest.get(1)));
      case "evict" -> done(() -> first().catalogue().evict(rest.get(0)));
      case "evict-tag" -> done(() -> first().batches().evictInitial(rest.get(0)));
      case "read-tagged" ->
          first().batches().findAll(rest.subList(0, 1), key -> rest.get(1)).get(rest.get(0));
      case "clear" -> done(() -> first().catalogue().clear());
      case "resize-everywhere" -> done(() -> first().resizeEverywhere(rest.get(0)));
      case "flush" -> done(() -> first().awaitIdle());
      case "begin-load" -> done(() -> beginLoad(rest.get(0)));
      case "end-load" -> endLoad(rest.get(0));
      case "count" ->
          Long.toString(
              first().count(rest.get(0), rest.subList(1, rest.size()).toArray(String[]::new)));
      case "delays" -> Delays.measure(first(), instances.get(1), Integer.parseInt(rest.get(0)));
      default -> throw new IllegalArgumentException(line);
    };
  }

  private Instance first() {
    return instances.get(0);
  }

  private void start(List<String> properties) {
    Instance instance = new Application(Client.LETTUCE_SHARED, properties).start();
    instances.add(instance);
    instance.awaitIdle();
  }

  private void stop() {
    instances.forEach(Instance::close);
    instances.clear();
  }

  /** Returns once the method is running. The release fences only a load with sync = true. */
  private void beginLoad(String key) {
    CompletableFuture<Boolean> running = new CompletableFuture<>();
    heldValue = new CompletableFuture<>();
    heldRead =
        CompletableFuture.supplyAsync(
            () ->
                first()
                    .catalogue()
                    .findOnce(
                        key,
                        () -> {
                          running.complete(true);
                          return heldValue.join();
                        }));
    running.join();
  }

  private String endLoad(String value) {
    heldValue.complete(value);
    return heldRead.join();
  }

  private static String done(Runnable call) {
    call.run();
    return "done";
  }
}
