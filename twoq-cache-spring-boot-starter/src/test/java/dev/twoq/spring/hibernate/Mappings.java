package dev.twoq.spring.hibernate;

import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_ONLY;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.annotations.SQLRestriction;

/** A shop, with each way in which rows can belong to it. */
public final class Mappings {
  private Mappings() {}

  @Entity(name = "Shop")
  @Cache(usage = READ_WRITE, region = "shops")
  @NaturalIdCache
  @DynamicUpdate
  public static class Shop {
    @Id long id;
    long amount;
    String name;

    @NaturalId(mutable = true)
    String code;

    @OneToMany(mappedBy = "shop")
    @Cache(usage = READ_WRITE, region = "items")
    Set<Item> items = new HashSet<>();

    @OneToMany(mappedBy = "shop")
    @OrderBy("price")
    @Cache(usage = READ_WRITE)
    List<Item> byPrice = new ArrayList<>();

    @OneToMany(mappedBy = "shop")
    @SQLRestriction("price > 0")
    @Cache(usage = READ_WRITE)
    Set<Item> forSale = new HashSet<>();

    @OneToMany(mappedBy = "job.shop")
    @Cache(usage = READ_WRITE)
    Set<Clerk> clerks = new HashSet<>();

    @OneToMany(mappedBy = "shop")
    @Cache(usage = READ_WRITE)
    Set<Opening> openings = new HashSet<>();

    @OneToMany(mappedBy = "shop")
    @Cache(usage = READ_WRITE)
    Set<Voucher> vouchers = new HashSet<>();

    @ManyToMany
    @Cache(usage = READ_WRITE, region = "brandsOfShops")
    Set<Brand> brands = new HashSet<>();

    @OneToOne(mappedBy = "shop")
    Sign sign;
  }

  @Entity(name = "Item")
  @Cache(usage = READ_WRITE)
  public static class Item {
    @Id long id;
    long price;
    @Version int version;

    @ManyToOne(fetch = FetchType.LAZY)
    Shop shop;
  }

  @Entity(name = "Book")
  public static class Book extends Item {}

  @Embeddable
  public static class Job {
    @ManyToOne Shop shop;
  }

  @Entity(name = "Clerk")
  @Cache(usage = READ_WRITE)
  public static class Clerk {
    @Id UUID id = UUID.randomUUID();
    @Embedded Job job = new Job();
  }

  public record OpeningId(long shop, DayOfWeek weekday) implements Serializable {}

  @Entity(name = "Opening")
  @IdClass(OpeningId.class)
  @Cache(usage = READ_WRITE)
  public static class Opening {
    @Id @ManyToOne Shop shop;
    @Id DayOfWeek weekday;
    int hours;
  }

  @Entity(name = "Voucher")
  public static class Voucher {
    @Id long id;

    @ManyToOne
    @JoinColumn(referencedColumnName = "code")
    Shop shop;
  }

  @Entity(name = "Brand")
  @Cache(usage = READ_ONLY)
  public static class Brand {
    @Id long id;

    @ManyToMany(mappedBy = "brands")
    @Cache(usage = READ_WRITE)
    Set<Shop> shops = new HashSet<>();
  }

  @Entity(name = "Sign")
  @Cache(usage = READ_WRITE)
  public static class Sign {
    @Id long id;
    @OneToOne Shop shop;
  }
}
