package dev.twoq.jcache.internal.management;

import dev.twoq.jcache.internal.support.Warnings;
import java.lang.management.ManagementFactory;
import java.net.URI;
import javax.management.JMException;
import javax.management.ObjectName;

/** An MXBean's place in the platform's server, under the name that JCache prescribes. */
public final class PublishedBean {
  private final String name;
  private final Object bean;

  /** False if another cache had the name first. That cache's bean must be left alone. */
  private boolean registered;

  public PublishedBean(String type, URI manager, String cacheName, Object bean) {
    name =
        "javax.cache:type=%s,CacheManager=%s,Cache=%s"
            .formatted(type, escape(manager.toString()), escape(cacheName));
    this.bean = bean;
  }

  private static String escape(String part) {
    return part.replaceAll("[,:=\n*?\"]", ".");
  }

  /** A failure is only logged, since the cache works without its bean. */
  public synchronized void setPublished(boolean published) {
    try {
      if (published && !registered) {
        ManagementFactory.getPlatformMBeanServer().registerMBean(bean, new ObjectName(name));
        registered = true;
      } else if (!published && registered) {
        registered = false;
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(new ObjectName(name));
      }
    } catch (JMException failure) {
      Warnings.log(
          "The MBean " + name + " could not be " + (published ? "registered" : "unregistered"),
          failure);
    }
  }
}
