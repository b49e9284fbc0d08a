package dev.twoq.spring.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.IntFunction;
import org.springframework.context.ApplicationContext;
import org.springframework.transaction.PlatformTransactionManager;

/** One running application, with the calls that an actor can make on it. A test may add more. */
final class Instance {
  interface Write {
    void write(int id, long version);
  }

  final PlatformTransactionManager transactions;
  final Readers readers;
  final List<IntFunction<Collection<Rows.Row>>> reads = new ArrayList<>();
  final List<Write> writes = new ArrayList<>();

  Instance(ApplicationContext context) {
    transactions = context.getBean(PlatformTransactionManager.class);
    readers = context.getBean(Readers.class);
    Writers writers = context.getBean(Writers.class);
    Readers.ALL.forEach(way -> reads.add(id -> way.apply(readers, id)));
    Writers.ALL.forEach(way -> writes.add((id, version) -> way.write(writers, id, version)));
  }
}
