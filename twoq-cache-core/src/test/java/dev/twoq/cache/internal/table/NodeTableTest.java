package dev.twoq.cache.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NodeTableTest {
  private static Node node(int key) {
    return new Node(key, NodeTable.hash(key), true);
  }

  /** A small table is resized so often that a walk meets each step of that. */
  @Test
  void aWalkVisitsWhatStaysOnceWhileTheTableGrowsAndShrinks() {
    NodeTable table = new NodeTable(new KeyOrder());
    List<Integer> staying = IntStream.range(0, 12).boxed().toList();
    staying.forEach(key -> table.add(node(key)));
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              for (int round = 0; round < 30_000; round++) {
                List<Node> passing =
                    IntStream.range(-110, 0).mapToObj(NodeTableTest::node).toList();
                passing.forEach(table::add);
                passing.forEach(table::remove);
              }
            });
    do {
      List<Integer> seen = new ArrayList<>();
      table.forEach(node -> seen.add((Integer) node.key));
      seen.removeIf(key -> key < 0);
      seen.sort(null);
      assertThat(seen).isEqualTo(staying);
    } while (!writer.isDone());
    writer.join();
  }
}
