package dev.twoq.benchmarks.replay;

import dev.twoq.benchmarks.Table;
import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Draws hit ratio against size as SVG, with a panel for each trace and the optimum dashed. */
final class Chart {
  private static final List<String> COLOURS =
      List.of(
          "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f3c8d", "#8c564b",
          "#a6b800", "#17becf", "#e7298a", "#4b0082", "#777777");
  private static final int WIDTH = 960;
  private static final int LEGEND_COLUMNS = 7;

  private final Results results;
  private final XMLStreamWriter svg;

  private Chart(Results results, XMLStreamWriter svg) {
    this.results = results;
    this.svg = svg;
  }

  static String draw(Results results) {
    StringWriter text = new StringWriter();
    try {
      new Chart(results, XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text)).draw();
    } catch (XMLStreamException e) {
      throw new IllegalStateException(e);
    }
    return text + "\n";
  }

  private void draw() throws XMLStreamException {
    List<List<Integer>> panels =
        List.copyOf(
            IntStream.range(0, results.cells().size())
                .boxed()
                .collect(
                    Collectors.groupingBy(
                        cell -> results.cells().get(cell).trace().name(),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values());
    int columns = Math.min(3, panels.size());
    int panelHeight = columns == 1 ? 480 : 210;
    int top = 40 + 20 * ((results.caches().size() + LEGEND_COLUMNS - 1) / LEGEND_COLUMNS);
    int height = top + panelHeight * ((panels.size() + columns - 1) / columns);
    svg.writeStartElement("svg");
    svg.writeDefaultNamespace("http://www.w3.org/2000/svg");
    attributes(
        "viewBox", "0 0 " + WIDTH + " " + height, "font-family", "sans-serif", "font-size", 12);
    shape("rect", "width", WIDTH, "height", height, "fill", "white");
    label(16, 22, "start", "Hit ratio against cache size (entries, logarithmic)");
    for (int i = 0; i < results.caches().size(); i++) {
      int x = 16 + i % LEGEND_COLUMNS * 130;
      int y = 42 + i / LEGEND_COLUMNS * 20;
      series(i, x + "," + y + " " + (x + 24) + "," + y);
      label(x + 30, y + 4, "start", results.caches().get(i));
    }
    for (int i = 0; i < panels.size(); i++) {
      panel(
          panels.get(i),
          i % columns * WIDTH / columns + 56,
          top + i / columns * panelHeight + 26,
          WIDTH / columns - 90,
          panelHeight - 60);
    }
    svg.writeEndElement();
    svg.close();
  }

  private void panel(List<Integer> cells, int left, int top, int width, int height)
      throws XMLStreamException {
    var ratios =
        cells.stream()
            .flatMapToDouble(
                cell ->
                    results.caches().stream()
                        .mapToDouble(cache -> 100 * results.hitRatio(cell, cache)))
            .summaryStatistics();
    int low = (int) Math.min(80, Math.floor(ratios.getMin() / 20) * 20);
    int high = (int) Math.max(low + 20, Math.ceil(ratios.getMax() / 20) * 20);
    ToDoubleFunction<Integer> logSize = cell -> Math.log(results.cells().get(cell).size());
    var sizes = cells.stream().mapToDouble(logSize).summaryStatistics();
    double span = sizes.getMax() - sizes.getMin();
    Function<Integer, Long> x =
        cell ->
            left
                + Math.round(
                    width
                        * (span == 0
                            ? 0.5
                            : (logSize.applyAsDouble(cell) - sizes.getMin()) / span));
    label(left, top - 10, "start", results.cells().get(cells.get(0)).trace().name());
    for (int step = 0; step <= 4; step++) {
      int y = top + height - height * step / 4;
      shape("line", "x1", left, "x2", left + width, "y1", y, "y2", y, "stroke", "#dddddd");
      label(left - 6, y + 4, "end", (low + (high - low) * step / 4) + "%");
    }
    for (int cell : cells) {
      label(
          x.apply(cell),
          top + height + 16,
          "middle",
          Integer.toString(results.cells().get(cell).size()));
    }
    for (int i = results.caches().size() - 1; i >= 0; i--) {
      StringJoiner points = new StringJoiner(" ");
      for (int cell : cells) {
        String y =
            Table.decimal(
                top
                    + height
                        * (high - 100 * results.hitRatio(cell, results.caches().get(i)))
                        / (high - low),
                1);
        points.add(x.apply(cell) + "," + y);
        shape("circle", "cx", x.apply(cell), "cy", y, "r", 2, "fill", colour(i));
      }
      series(i, points.toString());
    }
  }

  private boolean isOptimum(int cache) {
    return results.caches().get(cache).equals(Results.OPTIMUM);
  }

  private String colour(int cache) {
    return isOptimum(cache) ? "black" : COLOURS.get(cache % COLOURS.size());
  }

  private void series(int cache, String points) throws XMLStreamException {
    shape(
        "polyline",
        "points",
        points,
        "fill",
        "none",
        "stroke",
        colour(cache),
        "stroke-width",
        1.6,
        "stroke-dasharray",
        isOptimum(cache) ? "4 3" : "none");
  }

  private void label(long x, long y, String anchor, String text) throws XMLStreamException {
    svg.writeStartElement("text");
    attributes("x", x, "y", y, "text-anchor", anchor);
    svg.writeCharacters(text.replaceAll("\\p{Cntrl}", "?"));
    svg.writeEndElement();
  }

  private void shape(String element, Object... namesAndValues) throws XMLStreamException {
    svg.writeEmptyElement(element);
    attributes(namesAndValues);
  }

  private void attributes(Object... namesAndValues) throws XMLStreamException {
    for (int i = 0; i < namesAndValues.length; i += 2) {
      svg.writeAttribute(namesAndValues[i].toString(), namesAndValues[i + 1].toString());
    }
  }
}
