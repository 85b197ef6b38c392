package sparksmop.internal.penalty;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.Penalty;

/**
 * The register of penalties: each one's name for users, its parameters, and its gauge. Front ends
 * read it, so a penalty that is added here appears in all of them.
 */
public enum PenaltyType {
  L1("l1"),
  SLOPE("slope", Parameter.SLOPE_WEIGHTS),
  GROUP("group", Parameter.GROUPS),
  SPARSE_GROUP("sparse-group", Parameter.GROUPS, Parameter.L1_RATIO),
  ELASTIC_NET("elastic-net", Parameter.L1_RATIO),
  FUSED("fused", Parameter.L1_RATIO),
  MULTI_TASK("multi-task");

  /** What a user may have to give beside the name. */
  public enum Parameter {
    SLOPE_WEIGHTS,
    GROUPS,
    L1_RATIO
  }

  /** A value for every parameter, of which a type reads those that it takes. */
  public record Arguments(Penalty slope, Groups groups, double l1Ratio) {}

  private final String label;

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<Parameter> parameters;

  PenaltyType(String label, Parameter... parameters) {
    this.label = label;
    this.parameters = Set.of(parameters);
  }

  public static Optional<PenaltyType> named(String label) {
    return Arrays.stream(values()).filter(type -> type.label.equals(label)).findFirst();
  }

  public static PenaltyType of(Penalty penalty) {
    String kind = penalty.kind().name();
    return kind.startsWith("SLOPE") ? SLOPE : valueOf(kind);
  }

  /** The weight of each group, where the groups are listed by column. */
  public static double[] listedWeights(Groups groups) {
    int last = Arrays.stream(groups.groupOfColumn().orElseThrow()).max().orElse(-1);
    return IntStream.rangeClosed(0, last).mapToDouble(groups::weight).toArray();
  }

  public String label() {
    return label;
  }

  public boolean takes(Parameter parameter) {
    return parameters.contains(parameter);
  }

  public Penalty create(Arguments given) {
    return switch (this) {
      case L1 -> Penalty.l1();
      case SLOPE -> given.slope;
      case GROUP -> Penalty.group(given.groups);
      case SPARSE_GROUP -> Penalty.sparseGroup(given.groups, given.l1Ratio);
      case ELASTIC_NET -> Penalty.elasticNet(given.l1Ratio);
      case FUSED -> Penalty.fused(given.l1Ratio);
      case MULTI_TASK -> Penalty.multiTask();
    };
  }

  /** The same penalty with another l1 ratio. One that has none is refused. */
  public static Penalty withL1Ratio(Penalty penalty, double l1Ratio) {
    PenaltyType type = of(penalty);
    if (!type.takes(Parameter.L1_RATIO)) {
      throw new InvalidInputException(
          "the %s penalty has no l1 ratio to choose".formatted(type.label));
    }
    return type.create(new Arguments(penalty, penalty.groups().orElse(Groups.ofSize(1)), l1Ratio));
  }

  /**
   * The penalty for a matrix of this width, as yet on no columns. Multi-task is l1 for one label;
   * for more it is a group penalty on their layout.
   */
  public static Gauge gauge(Penalty penalty, long columns, boolean nonNegative) {
    double[] given = penalty.parameters();
    L1 l1 = new L1(nonNegative);
    return switch (penalty.kind()) {
      case L1, MULTI_TASK -> l1;
      case SLOPE_LINEAR -> new SortedL1(SlopeWeights.linear(1, 0, columns), columns, nonNegative);
      case SLOPE_OSCAR ->
          new SortedL1(SlopeWeights.linear(1 + given[0], 1, columns), columns, nonNegative);
      case SLOPE_BH ->
          new SortedL1(SlopeWeights.benjaminiHochberg(given[0], columns), columns, nonNegative);
      case SLOPE_GIVEN ->
          new SortedL1(
              SlopeWeights.given(oneAColumn("slope weights", given, columns)),
              columns,
              nonNegative);
      case GROUP -> new SparseGroup(penalty.groups().orElseThrow(), columns, 0, nonNegative);
      case SPARSE_GROUP ->
          new SparseGroup(penalty.groups().orElseThrow(), columns, given[0], nonNegative);
      case ELASTIC_NET -> given[0] == 1 ? l1 : new ElasticNet(given[0], 1 - given[0], l1);
      case FUSED -> given[0] == 1 ? l1 : new FusedLasso(given[0], columns, l1);
    };
  }

  /** The values, if there are as many as columns. */
  public static double[] oneAColumn(String name, double[] values, long columns) {
    if (values.length != columns) {
      throw new InvalidInputException(
          "there are %s %s for %s columns; give one for each column"
              .formatted(values.length, name, columns));
    }
    return values;
  }
}
