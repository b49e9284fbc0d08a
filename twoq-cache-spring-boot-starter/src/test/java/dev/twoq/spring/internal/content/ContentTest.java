package dev.twoq.spring.internal.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.util.MimeType;

class ContentTest {
  static final class Node {
    String name;
    Node parent;
    final Set<Node> children = new HashSet<>();
    transient int visits;

    static Node tree(String... leaves) {
      Node root = new Node();
      for (String leaf : leaves) {
        Node child = new Node();
        child.name = leaf;
        child.parent = root;
        root.children.add(child);
      }
      return root;
    }
  }

  private static Content.Match compare(Object one, Object other) {
    return Content.compare(one, other, Long.MAX_VALUE, 0);
  }

  @Test
  void equalContentMatchesWhateverHoldsIt() {
    Node visited = Node.tree("c", "b", "a");
    visited.visits++;

    assertThat(
            List.of(
                compare(Node.tree("a", "b", "c"), visited),
                compare(List.of(1, 2), new ArrayDeque<>(List.of(1, 2))),
                compare(Map.of(1, new int[] {2}), new TreeMap<>(Map.of(1, new int[] {2}))),
                compare(new BigDecimal("10"), new BigDecimal("10.00"))))
        .containsOnly(Content.Match.SAME);
    assertThat(visited.visits).isOne();
  }

  @Test
  void allOfTheseDifferFromEachOther() {
    List<Object> values =
        Arrays.asList(
            null,
            0L,
            -1L,
            "",
            "Aa",
            "BB",
            List.of(),
            List.of(1, 2),
            List.of(2, 1),
            List.of(List.of(1), List.of(2)),
            Map.of(1, 2),
            Map.of(2, 1),
            Map.of(1, 2, 3, 4),
            Map.of(1, 4, 3, 2),
            new byte[] {1},
            new byte[] {2},
            Optional.of(7),
            Node.tree("a"),
            Node.tree("b"),
            Node.tree("a", "a"),
            TimeUnit.DAYS,
            LocalDate.EPOCH,
            Instant.MAX);

    assertThat(values.stream().map(value -> Content.of(value).hash())).doesNotHaveDuplicates();
  }

  @Test
  void whatIsTooDeepTooLargeOrClosedProvesNothing() {
    Node deep = new Node();
    for (int i = 0; i < 100_000; i++) {
      Node next = new Node();
      next.parent = deep;
      deep = next;
    }
    Supplier<String> closed = () -> "";

    assertThat(
            List.of(
                compare(deep, new Node()),
                compare(new int[1_000_000], new int[1]),
                compare(closed, closed)))
        .containsOnly(Content.Match.UNKNOWN);
  }

  private static Node everyoneKnowsEveryone(String lastName) {
    List<Node> all = Stream.generate(Node::new).limit(50).toList();
    all.forEach(node -> node.children.addAll(all));
    all.get(49).name = lastName;
    return all.get(0);
  }

  @Test
  void aDenseGraphIsComparedAndSharingDoesNotCount() {
    assertThat(compare(everyoneKnowsEveryone("a"), everyoneKnowsEveryone("a")))
        .isEqualTo(Content.Match.SAME);
    assertThat(compare(everyoneKnowsEveryone("a"), everyoneKnowsEveryone("b")))
        .isEqualTo(Content.Match.DIFFERENT);
    Node shared = Node.tree("a");
    assertThat(
            compare(
                List.of(shared, List.of(shared)), List.of(Node.tree("a"), List.of(Node.tree("a")))))
        .isEqualTo(Content.Match.SAME);
  }

  @Test
  void aTimeThatHasMovedByTheValuesAgeIsNoDifference() {
    Instant then = Instant.parse("2020-01-01T00:00:00Z");
    Object old = Map.of("price", 1, "until", then);
    assertThat(
            Stream.of(
                    Map.of("price", 1, "until", then.plusSeconds(61)),
                    Map.of("price", 2, "until", then.plusSeconds(61)),
                    Map.of("price", 1, "until", then.plusSeconds(30)),
                    Map.of("price", 1, "until", then.plusSeconds(90)))
                .map(fresh -> Content.compare(old, fresh, Long.MAX_VALUE, 60_000)))
        .containsExactly(
            Content.Match.SAME,
            Content.Match.DIFFERENT,
            Content.Match.DIFFERENT,
            Content.Match.DIFFERENT);
  }

  @SuppressWarnings("serial")
  static final class Page extends ArrayList<String> {
    final int total;

    Page(int total) {
      this.total = total;
    }
  }

  @Test
  void aListsOwnFieldsCountAndARememberedTextDoesNot() {
    assertThat(compare(new Page(1), new Page(2))).isEqualTo(Content.Match.DIFFERENT);
    MimeType printed = new MimeType("image", "png");
    assertThat(printed).hasToString("image/png");
    assertThat(compare(printed, new MimeType("image", "png"))).isEqualTo(Content.Match.SAME);
  }

  @Test
  void aCollectionOfAnUnknownKindIsNeverRead() {
    List<String> fetching =
        new AbstractList<>() {
          @Override
          public String get(int index) {
            throw new AssertionError("fetched");
          }

          @Override
          public int size() {
            throw new AssertionError("fetched");
          }
        };
    for (Object value : List.of(fetching, Collections.unmodifiableList(fetching))) {
      assertThat(compare(value, value)).isEqualTo(Content.Match.UNKNOWN);
      assertThat(Content.lazyCollectionIn(value)).isNull();
    }
  }
}
