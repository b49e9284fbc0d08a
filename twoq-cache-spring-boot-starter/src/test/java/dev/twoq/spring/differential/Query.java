package dev.twoq.spring.differential;

/** An argument that notes each read. Neither it nor its subclasses are public. */
class Query {
  final Journal journal;
  private final String tenant;
  private final int id;
  private final Query parent;

  Query(Journal journal, String tenant, int id, Query parent) {
    this.journal = journal;
    this.tenant = tenant;
    this.id = id;
    this.parent = parent;
  }

  public String getTenant() {
    journal.note("getTenant");
    return tenant;
  }

  public Number getId() {
    journal.note("getId");
    return id;
  }

  public long getNumber() {
    journal.note("getNumber");
    return id;
  }

  public Integer getRank() {
    journal.note("getRank");
    return id == 0 ? null : id;
  }

  public boolean isActive() {
    journal.note("isActive");
    return id > 0;
  }

  public Query getParent() {
    journal.note("getParent");
    return parent;
  }

  public String with(String text) {
    journal.note("with text", text);
    return tenant + text;
  }

  public String with(Number number) {
    journal.note("with number", number);
    return tenant + '#' + number;
  }

  @Override
  public String toString() {
    return "query " + tenant + id;
  }

  /** Has another type of id, a better getter and overload, and a property that the others lack. */
  static final class Special extends Query {
    Special(Journal journal) {
      super(journal, "special", 1, null);
    }

    @Override
    public Long getId() {
      journal.note("special getId");
      return 1L;
    }

    public String getActive() {
      return "yes";
    }

    public String getMissing() {
      return "present";
    }

    public String with(Integer number) {
      return "integer " + number;
    }
  }

  static final class Failing extends Query {
    Failing(Journal journal) {
      super(journal, "failing", 2, null);
    }

    @Override
    public String getTenant() {
      journal.note("failing getTenant");
      throw new UnsupportedOperationException("no tenant");
    }
  }
}
