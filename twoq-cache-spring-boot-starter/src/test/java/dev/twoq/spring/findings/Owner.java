package dev.twoq.spring.findings;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.hibernate.SessionFactory;

/**
 * An entity whose {@code equals} looks only at its id, with a lazy collection and a lazy reference.
 */
@Entity(name = "Owner")
public class Owner {
  @Id long id;
  String name;
  @ElementCollection List<String> pets = new ArrayList<>();

  @ManyToOne(fetch = FetchType.LAZY)
  Owner friend;

  /** Returns a database with owner 1, whose friend is owner 2. */
  static SessionFactory database() {
    SessionFactory database =
        new org.hibernate.cfg.Configuration()
            .addAnnotatedClass(Owner.class)
            .setProperty("hibernate.connection.url", "jdbc:h2:mem:" + UUID.randomUUID())
            .setProperty("hibernate.hbm2ddl.auto", "create")
            .setProperty("hibernate.generate_statistics", "true")
            .setProperty("hibernate.session.events.log", "false")
            .buildSessionFactory();
    database.inTransaction(
        session -> {
          Owner owner = new Owner();
          owner.id = 1;
          owner.pets.add("cat");
          owner.friend = new Owner();
          owner.friend.id = 2;
          session.persist(owner.friend);
          session.persist(owner);
        });
    return database;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Owner owner && owner.id == id;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(id);
  }
}
