package dev.twoq.sample.mistakes;

import java.util.Random;
import org.springframework.context.annotation.Profile;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Calls the service with the caching bugs, so that those which show only at run time do. */
@Component
@Profile("mistakes")
class MistakenTraffic {
  private static final int USERS = 5;

  private final MistakenProfiles profiles;
  private final Random random = new Random(1);

  MistakenTraffic(MistakenProfiles profiles) {
    this.profiles = profiles;
  }

  @Scheduled(fixedDelay = 20)
  void visit() {
    long id = random.nextInt(USERS);
    if (random.nextInt(40) == 0) {
      profiles.rename(id, "User " + random.nextInt(1000));
    }
    profiles.name(id);
    profiles.greeting(id, random.nextBoolean() ? "de" : "en");
    profiles.roles(id).remove("writer");
  }
}
