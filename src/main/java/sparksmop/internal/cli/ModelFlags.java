package sparksmop.internal.cli;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.ColumnNames;

/** What to minimise, and over which columns. */
final class ModelFlags {
  private static final double USUAL_Q = 0.1;
  private static final double USUAL_SPREAD = 1;
  private static final double EVEN_MIX = 0.5;

  @Option(
      names = "--penalty",
      paramLabel = "NAME",
      description = "l1 (default), slope, group or sparse-group.")
  private String penalty = "l1";

  @Option(
      names = "--slope-weights",
      paramLabel = "KIND",
      description = "linear (default), bh[:Q] (Q = 0.1), oscar[:SPREAD] (SPREAD = 1), or a file.")
  private @Nullable String slopeWeights;

  @Option(
      names = "--group-size",
      paramLabel = "K",
      description = "Groups of K neighbouring columns. The last may be short.")
  private @Nullable Integer groupSize;

  @Option(
      names = "--groups",
      paramLabel = "FILE",
      description = "Each column's group, and optionally the groups' weights.")
  private @Nullable String groups;

  @Option(
      names = "--l1-ratio",
      paramLabel = "A",
      description = "The share of l1 in sparse-group, from 0 to 1. Default: 0.5.")
  private @Nullable Double l1Ratio;

  @Option(
      names = "--penalty-weights",
      paramLabel = "FILE",
      description = "A factor for each column: 0 leaves it unpenalised, inf excludes it.")
  private @Nullable String penaltyWeights;

  @Option(
      names = "--poly-degree",
      paramLabel = "D",
      description = "Fits all monomials of degree 0 to D, without building their matrix.")
  private int polyDegree;

  @Option(names = "--intercept", description = "Fits an unpenalised constant.")
  private boolean intercept;

  @Option(
      names = "--standardize",
      description = "Penalises columns as if each had unit standard deviation.")
  private boolean standardize;

  @Option(names = "--non-negative", description = "Keeps every coefficient at 0 or above.")
  private boolean nonNegative;

  @Option(names = "--refit", description = "Also fits the chosen columns by least squares.")
  private boolean refit;

  /**
   * Checks the flags and fills in those that the penalty implies. The settings lack whatever comes
   * from a file, until {@link #withFiles}.
   */
  Settings settings(Flags flags) {
    if (!List.of("l1", "slope", "group", "sparse-group").contains(penalty)) {
      throw new InvalidInputException(
          "--penalty must be l1, slope, group or sparse-group, but is '" + penalty + "'");
    }
    boolean grouped = penalty.endsWith("group");
    flags.onlyWith(penalty.equals("slope"), "--penalty slope", "--slope-weights");
    flags.onlyWith(grouped, "--penalty group or sparse-group", "--group-size", "--groups");
    flags.onlyWith(penalty.equals("sparse-group"), "--penalty sparse-group", "--l1-ratio");
    Penalty known = Penalty.l1();
    if (grouped) {
      flags.exactlyOne("--group-size", "--groups");
      if (penalty.equals("sparse-group") && l1Ratio == null) {
        l1Ratio = EVEN_MIX;
      }
      known = groupPenalty(Groups.ofSize(Objects.requireNonNullElse(groupSize, 1)));
    } else if (penalty.equals("slope")) {
      slopeWeights = Objects.requireNonNullElse(slopeWeights, "linear");
      known = namedSlope(slopeWeights).orElse(Penalty.slopeLinear());
    }
    return Settings.defaults()
        .withPenalty(known)
        .withPolyDegree(polyDegree)
        .withIntercept(intercept)
        .withStandardize(standardize)
        .withNonNegative(nonNegative)
        .withRefit(refit);
  }

  Settings withFiles(Settings settings, SideFiles files, ColumnNames names) {
    if (groups != null) {
      settings = settings.withPenalty(groupPenalty(files.groups(groups, names, polyDegree)));
    }
    if (slopeWeights != null && namedSlope(slopeWeights).isEmpty()) {
      settings = settings.withPenalty(Penalty.slope(files.slopeWeights(slopeWeights)));
    }
    return penaltyWeights == null
        ? settings
        : settings.withPenaltyWeights(files.penaltyWeights(penaltyWeights, names, polyDegree));
  }

  private Penalty groupPenalty(Groups partition) {
    return l1Ratio == null ? Penalty.group(partition) : Penalty.sparseGroup(partition, l1Ratio);
  }

  /** Empty where the text names a file. */
  private static Optional<Penalty> namedSlope(String text) {
    String[] parts = text.split(":", 2);
    boolean bare = parts.length == 1;
    return switch (parts[0]) {
      case "linear" -> bare ? Optional.of(Penalty.slopeLinear()) : Optional.empty();
      case "bh" ->
          Optional.of(
              Penalty.slopeBh(bare ? USUAL_Q : Flags.number("--slope-weights bh:Q", parts[1])));
      case "oscar" ->
          Optional.of(
              Penalty.slopeOscar(
                  bare ? USUAL_SPREAD : Flags.number("--slope-weights oscar:SPREAD", parts[1])));
      default -> Optional.empty();
    };
  }
}
