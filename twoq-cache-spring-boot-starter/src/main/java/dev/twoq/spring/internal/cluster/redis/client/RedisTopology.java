package dev.twoq.spring.internal.cluster.redis.client;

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
public record RedisTopology(boolean isCluster, NavigableMap<Integer, String> owners) {
  /** One server that does not say who it is. */
  public static final RedisTopology SINGLE = ofOne("");

  static RedisTopology ofOne(String master) {
    return new RedisTopology(false, new TreeMap<>(Map.of(0, master)));
  }

  static RedisTopology ofCluster(Iterable<RedisClusterNode> nodes) {
    String[] bySlot = new String[HashSlots.COUNT];
    for (RedisClusterNode node : nodes) {
      if (node.isMaster()) {
        for (int slot : node.getSlotRange().getSlotsArray()) {
          bySlot[slot] = node.getId();
        }
      }
    }
    TreeMap<Integer, String> owners = new TreeMap<>();
    for (int slot = 0; slot < HashSlots.COUNT; slot++) {
      if (slot == 0 || !Objects.equals(bySlot[slot], bySlot[slot - 1])) {
        owners.put(slot, Objects.toString(bySlot[slot], ""));
      }
    }
    return new RedisTopology(true, owners);
  }

  public String masterOf(byte[] key) {
    return requireNonNull(owners.floorEntry(isCluster ? HashSlots.of(key) : 0)).getValue();
  }

  /** Returns for each master a key that leads a command to it. None of them is ever written. */
  public List<byte[]> keyOnEachMaster() {
    Map<String, byte[]> keys = new LinkedHashMap<>();
    owners.forEach(
        (slot, master) ->
            keys.putIfAbsent(
                master, Script.bytes("twoq:2:" + (isCluster ? HashSlots.tagFor(slot) : ""))));
    return List.copyOf(keys.values());
  }
}
