package sparksmop.internal.model;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.Pass;

/**
 * The work that a solve took.
 *
 * @param method null in what an earlier release stored
 * @param fallbacks how often continuation did not finish, and SMOP took over
 * @param rootSteps how many values of lambda were tried
 * @param scanSeconds the part of solveSeconds spent waiting for the matrix
 */
public record Statistics(
    @Nullable Method method,
    int fallbacks,
    int passes,
    int rootSteps,
    int newtonSteps,
    double solveSeconds,
    double scanSeconds,
    List<Pass> history)
    implements Serializable {
  public static final Statistics NONE = new Statistics(null, 0, 0, 0, 0, 0, 0, List.of());

  /** The history as the rows of a table, with the fields of {@link Pass} in their order. */
  public List<List<?>> historyRows() {
    return history.stream()
        .<List<?>>map(
            pass ->
                List.of(
                    pass.number(),
                    pass.lambda(),
                    pass.residualNorm(),
                    pass.rho(),
                    pass.relativeGap(),
                    pass.workingSet(),
                    pass.nonZeros(),
                    pass.seconds()))
        .toList();
  }
}
