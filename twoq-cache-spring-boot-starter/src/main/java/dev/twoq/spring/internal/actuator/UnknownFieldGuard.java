package dev.twoq.spring.internal.actuator;

import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvoker;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvokerAdvisor;
import org.springframework.boot.actuate.endpoint.invoke.OperationParameters;

/** Refuses a retuning with a misspelt field, which actuator would drop while applying the rest. */
public final class UnknownFieldGuard implements OperationInvokerAdvisor {
  @Override
  public OperationInvoker apply(
      EndpointId id, OperationType type, OperationParameters parameters, OperationInvoker invoker) {
    if (!id.toLowerCaseString().equals(TwoQEndpoint.ID) || type != OperationType.WRITE) {
      return invoker;
    }
    return context -> {
      for (String field : context.getArguments().keySet()) {
        // The path gives the name, and Spring Security's token may come as a parameter.
        if (!TwoQEndpoint.FIELDS.contains(field)
            && !field.equals("name")
            && !field.equals("_csrf")) {
          return TwoQEndpoint.badRequest(
              field, "There is no such field. Allowed: " + TwoQEndpoint.FIELDS);
        }
      }
      return invoker.invoke(context);
    };
  }
}
