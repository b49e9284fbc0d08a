package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.springframework.data.redis.connection.RedisClusterNode;

/**
 * Which master has which keys.
 *
 * @param owners the masters' names, by the first slot of each of their ranges
 */
record Layout(boolean isCluster, NavigableMap<Integer, String> owners) {
  /** One server, which nothing replaces. */
  static final Layout SINGLE = ofOne("");

  static Layout ofOne(String master) {
    return new Layout(false, new TreeMap<>(Map.of(0, master)));
  }

  static Layout ofCluster(Iterable<RedisClusterNode> nodes) {
    String[] bySlot = new String[Slots.COUNT];
    for (RedisClusterNode node : nodes) {
      if (node.isMaster()) {
        for (int slot : node.getSlotRange().getSlotsArray()) {
          bySlot[slot] = node.getId();
        }
      }
    }
    TreeMap<Integer, String> owners = new TreeMap<>();
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      if (slot == 0 || !Objects.equals(bySlot[slot], bySlot[slot - 1])) {
        owners.put(slot, Objects.toString(bySlot[slot], ""));
      }
    }
    return new Layout(true, owners);
  }

  String masterOf(byte[] key) {
    return requireNonNull(owners.floorEntry(isCluster ? Slots.of(key) : 0)).getValue();
  }

  /** Returns for each master a key that leads a command to it. None of them is ever written. */
  List<byte[]> keyOnEachMaster() {
    Map<String, byte[]> keys = new LinkedHashMap<>();
    owners.forEach(
        (slot, master) ->
            keys.putIfAbsent(
                master, Script.bytes("twoq:2:" + (isCluster ? Slots.tagFor(slot) : ""))));
    return List.copyOf(keys.values());
  }
}
