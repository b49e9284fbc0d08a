package dev.twoq.spring.internal.properties;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.env.PropertySource;

/**
 * Knows the variables that Kubernetes sets for each service of a namespace. A service called {@code
 * twoq-cluster} gets some that begin like our settings.
 */
final class ServiceVariables {
  private static final Pattern ADDRESS =
      Pattern.compile(".*_(SERVICE_(HOST|PORT)|PORT_\\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?)");
  private static final Pattern NAMED_PORT = Pattern.compile("(.*)_SERVICE_PORT_(.+)");
  private static final Pattern LINK = Pattern.compile("(tcp|udp|sctp)://.*");

  private ServiceVariables() {}

  static boolean includes(String name, PropertySource<?> variables) {
    Matcher port = NAMED_PORT.matcher(name);
    if (port.matches()) {
      // It may also be a setting of a cache whose name ends in "service-port".
      return variables.containsProperty(port.group(1) + "_SERVICE_HOST")
          || Setting.find(Setting.Scope.CACHE, port.group(2)).isEmpty();
    }
    return ADDRESS.matcher(name).matches()
        || (name.endsWith("_PORT")
            && LINK.matcher(String.valueOf(variables.getProperty(name))).matches());
  }
}
