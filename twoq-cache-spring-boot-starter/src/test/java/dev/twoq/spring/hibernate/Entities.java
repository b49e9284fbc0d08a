package dev.twoq.spring.hibernate;

import static org.hibernate.annotations.CacheConcurrencyStrategy.NONSTRICT_READ_WRITE;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_ONLY;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;

/** One entity for each strategy and each kind of key. */
public final class Entities {
  private Entities() {}

  @Entity(name = "Account")
  @Cache(usage = READ_WRITE, region = "accounts")
  @NaturalIdCache(region = "logins")
  public static class Account {
    @Id long id;
    long amount;

    @NaturalId(mutable = true)
    String login;

    @ElementCollection
    @Cache(usage = READ_WRITE, region = "marks")
    Set<Long> marks = new HashSet<>();

    @OneToMany(mappedBy = "account")
    @Cache(usage = READ_WRITE, region = "notesOfAccounts")
    Set<Note> notes = new HashSet<>();

    static Account of(long id) {
      Account account = new Account();
      account.id = id;
      account.login = id + "-0";
      account.marks.add(0L);
      return account;
    }
  }

  @Entity(name = "Note")
  @Cache(usage = NONSTRICT_READ_WRITE, region = "notes")
  public static class Note {
    @Id long id;
    long amount;

    @Column(length = 100_000)
    String text;

    @Version int version;

    @ManyToOne(fetch = FetchType.LAZY)
    Account account;

    static Note of(long id, Account account) {
      Note note = new Note();
      note.id = id;
      note.account = account;
      return note;
    }
  }

  @Entity(name = "Country")
  @Cache(usage = READ_ONLY, region = "shared")
  public static class Country {
    @Id long id;
    String name;
  }

  @Entity(name = "Currency")
  @Cache(usage = READ_WRITE, region = "shared")
  public static class Currency {
    @Id long id;
    String name;
  }

  @Embeddable
  public record LineId(String basket, BigDecimal place) implements Serializable {}

  @Entity(name = "Line")
  @Cache(usage = READ_WRITE, region = "lines")
  public static class Line {
    @EmbeddedId LineId id;
    long amount;
  }
}
