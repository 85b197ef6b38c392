package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.count;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.LongFunction;
import sparksmop.internal.model.Site;
import sparksmop.internal.report.Chart.Scale;
import sparksmop.internal.report.Effects.Ranked;

/** A model's effects along the genome, with the chromosomes end to end in the files' order. */
final class GenomeChart {
  /** More dots would hide each other, and add megabytes to the page. */
  private static final int MOST_DOTS = 5000;

  private GenomeChart() {}

  /**
   * The chart, or none if no chosen column has a known place.
   *
   * @param ranked the model's columns, with the largest effect first
   * @param sites of those and maybe of other columns. A chromosome is drawn as far as the last
   */
  static List<Chart> of(List<Ranked> ranked, Map<Long, Site> sites, LongFunction<String> names) {
    Map<Long, Site> placed = new TreeMap<>(sites);
    placed.values().removeIf(site -> !site.isPlaced());
    List<Ranked> known = ranked.stream().filter(term -> placed.containsKey(term.column())).toList();
    if (known.isEmpty()) {
      return List.of();
    }
    long chosen = ranked.stream().filter(term -> sites.containsKey(term.column())).count();
    List<Ranked> shown = known.subList(0, Math.min(known.size(), MOST_DOTS));
    Chart chart = new Chart(caption(shown.size(), known.size(), chosen));

    Map<String, Double> lengths = new LinkedHashMap<>();
    placed.values().forEach(site -> lengths.merge(site.chromosome(), position(site), Math::max));
    Map<String, Double> starts = new HashMap<>();
    double end = 0;
    for (Map.Entry<String, Double> chromosome : lengths.entrySet()) {
      starts.put(chromosome.getKey(), end);
      chart.region(chromosome.getKey(), end, end + chromosome.getValue());
      end += chromosome.getValue();
    }

    double[] places = new double[shown.size()];
    List<String> labels = new ArrayList<>();
    for (int k = 0; k < places.length; k++) {
      long column = shown.get(k).column();
      Site site = Objects.requireNonNull(placed.get(column));
      places[k] = Objects.requireNonNull(starts.get(site.chromosome())) + position(site);
      labels.add("%s at %s:%s".formatted(names.apply(column), site.chromosome(), site.position()));
    }
    return List.of(
        chart
            .x("Chromosome", Scale.LINEAR, places)
            .y("Effect", Scale.LINEAR)
            .labelledDots("Effect", shown.stream().mapToDouble(Ranked::effect).toArray(), labels));
  }

  private static String caption(int shown, int known, long chosen) {
    return "Effects along the genome."
        + (shown < known ? " These are the %s largest.".formatted(count(shown)) : "")
        + (known < chosen
            ? " Left out, with no known position: %s."
                .formatted(count(chosen - known, "variant", "variants"))
            : "");
  }

  private static double position(Site site) {
    return Double.parseDouble(site.position());
  }
}
