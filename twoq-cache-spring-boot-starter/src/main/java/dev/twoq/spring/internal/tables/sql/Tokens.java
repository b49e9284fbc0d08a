package dev.twoq.spring.internal.tables.sql;

import java.util.List;
import java.util.Set;

/** A statement's tokens. Any position may be asked for. */
final class Tokens {
  private final List<Token> all;

  /** For an opening bracket, the position of its partner, or the end if it has none. */
  private final int[] partners;

  Tokens(List<Token> all) {
    this.all = all;
    partners = new int[all.size()];
    int[] open = new int[all.size()];
    int depth = 0;
    for (int i = 0; i < partners.length; i++) {
      if (is(i, "(")) {
        partners[i] = partners.length;
        open[depth++] = i;
      } else if (is(i, ")") && depth > 0) {
        partners[open[--depth]] = i;
      }
    }
  }

  int size() {
    return all.size();
  }

  Token get(int at) {
    return at < 0 || at >= all.size() ? Token.END : all.get(at);
  }

  /** See {@link Token#word}. What follows a dot is a name, and no keyword. */
  String word(int at) {
    return get(at).kind() == Token.Kind.WORD && get(at - 1).word().equals(".")
        ? ""
        : get(at).word();
  }

  boolean is(int at, String word) {
    return word(at).equals(word);
  }

  /** Returns the position after this token, or after the brackets that it opens. */
  int next(int at) {
    return is(at, "(") ? partners[at] + 1 : at + 1;
  }

  /** Returns the position of the last part of a name such as {@code shop.orders}, or -1. */
  int lastOfPath(int at) {
    int last = at;
    for (int parts = 1; parts < 4 && get(last).isName() && is(last + 1, "."); parts++) {
      last += 2;
    }
    return get(last).isName() && !is(last + 1, ".") ? last : -1;
  }

  /** Returns the first of these words outside brackets, or the end of the range. */
  int find(Set<String> words, int from, int to) {
    int at = from;
    while (at < to && !words.contains(word(at))) {
      at = next(at);
    }
    return Math.min(at, to);
  }
}
