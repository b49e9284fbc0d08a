package dev.twoq.spring.internal.actuator;

import dev.twoq.spring.internal.change.ChangeRequests;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvoker;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvokerAdvisor;
import org.springframework.boot.actuate.endpoint.invoke.OperationParameters;

/**
 * Refuses a change with a misspelt field, which actuator would drop while applying the rest. An
 * eviction with a misspelt key would clear the cache.
 */
public final class UnknownFieldGuard implements OperationInvokerAdvisor {
  @Override
  public OperationInvoker apply(
      EndpointId id, OperationType type, OperationParameters parameters, OperationInvoker invoker) {
    if (!id.toLowerCaseString().equals(TwoQEndpoint.ID) || type == OperationType.READ) {
      return invoker;
    }
    // The operations of one type differ in their first parameter.
    String firstParameter = parameters.get(0).getName();
    String evicted = firstParameter.equals(TwoQEndpoint.TAG) ? TwoQEndpoint.TAG : TwoQEndpoint.KEY;
    List<String> allowed =
        type == OperationType.WRITE ? fieldsOfPost(firstParameter) : List.of(evicted);
    return context -> {
      for (Map.Entry<String, Object> argument : context.getArguments().entrySet()) {
        String field = argument.getKey();
        // Spring Security's token may come as a parameter.
        if (!allowed.contains(field) && !field.equals(firstParameter) && !field.equals("_csrf")) {
          return TwoQEndpoint.badRequest(field, "There is no such field. Allowed: " + allowed);
        }
        // WebFlux gives null for "?key", which must not pass for a request to clear.
        if (type == OperationType.DELETE
            && argument.getValue() == null
            && !field.equals(TwoQEndpoint.TAG)) {
          return TwoQEndpoint.badRequest(field, "It has no value. Leave it out to clear the cache");
        }
        if (argument.getValue() instanceof Collection<?> values
            && !field.equals(TwoQEndpoint.KEY)) {
          return TwoQEndpoint.badRequest(
              field, "It is given " + values.size() + " times, but it may be given once");
        }
      }
      if (type == OperationType.DELETE
          && !RawRequest.parameters().stream()
              .allMatch(
                  raw ->
                      raw.startsWith("_csrf=")
                          || (raw.startsWith(evicted + "=")
                              && context.getArguments().containsKey(evicted)))) {
        return TwoQEndpoint.badRequest(
            evicted,
            "The address has a parameter that is malformed or unknown. Only ?"
                + evicted
                + "= is allowed, with % written as %25");
      }
      return invoker.invoke(context);
    };
  }

  private static List<String> fieldsOfPost(String firstParameter) {
    List<String> settings =
        firstParameter.equals(ChangeRequests.BUDGET_FIELD)
            ? List.of(firstParameter)
            : ChangeRequests.CACHE_FIELDS;
    return Stream.concat(settings.stream(), Stream.of(ChangeRequests.SCOPE)).toList();
  }
}
