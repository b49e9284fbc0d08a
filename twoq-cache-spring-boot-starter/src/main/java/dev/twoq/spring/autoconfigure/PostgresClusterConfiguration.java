package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.cluster.postgres.PostgresCluster;
import dev.twoq.spring.internal.properties.ClusterMode;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.startup.ManagerFactory;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

/** A cluster on the application's PostgreSQL. */
@Configuration(proxyBeanMethods = false)
@Conditional(ClusterConditions.OnPostgres.class)
class PostgresClusterConfiguration {
  /** The bean to use in place of the application's main one, as behind a pooler. */
  private static final String OWN_SOURCE = "twoqDataSource";

  @Bean(ManagerFactory.CLUSTER_BEAN)
  @Lazy
  ClusterSupport twoqCluster(TwoQSettings settings, ConfigurableApplicationContext context) {
    if (settings.clusterMode() == ClusterMode.TWO_LEVEL) {
      throw settings.refuse(
          Setting.TRANSPORT,
          "twoq.cluster.mode=two-level keeps its values in Redis. Use the transport redis, or the mode invalidate");
    }
    ConfigurableListableBeanFactory beans = context.getBeanFactory();
    DataSource database =
        beans.containsBean(OWN_SOURCE)
            ? beans.getBean(OWN_SOURCE, DataSource.class)
            : beans.getBeanProvider(DataSource.class).getIfUnique();
    if (database == null) {
      throw settings.refuse(
          Setting.TRANSPORT,
          "that needs one DataSource bean, a primary one, or one named " + OWN_SOURCE);
    }
    if (List.of(beans.getBeanNamesForType(DataSource.class)).equals(List.of(OWN_SOURCE))
        && context.getEnvironment().containsProperty("spring.datasource.url")) {
      throw settings.refuse(
          Setting.TRANSPORT,
          "the bean "
              + OWN_SOURCE
              + " has taken the place of Boot's own DataSource. Declare it with @Bean(defaultCandidate = false)");
    }
    for (String name : beans.getBeanNamesForType(DataSource.class)) {
      if (beans.getSingleton(name) == database) {
        beans.registerDependentBean(name, ManagerFactory.CLUSTER_BEAN);
      }
    }
    return new PostgresCluster(
        settings,
        context.getEnvironment().getProperty("spring.application.name", "application"),
        database);
  }
}
