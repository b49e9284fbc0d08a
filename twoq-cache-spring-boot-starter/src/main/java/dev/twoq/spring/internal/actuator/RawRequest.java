package dev.twoq.spring.internal.actuator;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The address of the servlet request at hand, as it was sent. A server may drop a parameter that is
 * malformed before actuator sees it. It goes by reflection, since there need be no servlet API.
 */
public final class RawRequest {
  private static final String HOLDER =
      "org.springframework.web.context.request.RequestContextHolder";

  private static final String REQUEST = "jakarta.servlet.http.HttpServletRequest";

  /** What a native image must keep, by type. */
  public static final Map<String, List<String>> METHODS =
      Map.of(
          HOLDER,
          List.of("getRequestAttributes"),
          "org.springframework.web.context.request.ServletRequestAttributes",
          List.of("getRequest"),
          REQUEST,
          List.of("getRequestURI", "getQueryString"));

  private RawRequest() {}

  /** Returns the parameters of the query and of the last path segment; none outside a servlet. */
  static List<String> parameters() {
    try {
      ClassLoader loader = RawRequest.class.getClassLoader();
      Object attributes =
          Class.forName(HOLDER, true, loader).getMethod("getRequestAttributes").invoke(null);
      if (attributes == null) {
        return List.of();
      }
      Object request = attributes.getClass().getMethod("getRequest").invoke(attributes);
      Class<?> type = Class.forName(REQUEST, true, loader);
      String path = String.valueOf(type.getMethod("getRequestURI").invoke(request));
      String query = Objects.toString(type.getMethod("getQueryString").invoke(request), "");
      String matrix = path.replaceFirst("^.*/(?=.)[^;]*", "");
      return Stream.concat(Stream.of(matrix), Arrays.stream(query.split("&", -1)))
          .filter(part -> !part.isEmpty())
          .toList();
    } catch (ReflectiveOperationException | LinkageError noServlet) {
      return List.of();
    }
  }
}
