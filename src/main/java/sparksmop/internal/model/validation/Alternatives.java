package sparksmop.internal.model.validation;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.L1RatioTrial;
import sparksmop.internal.model.LinearModel;

/**
 * The models that a path's points are compared with.
 *
 * @param covariates the model of the unpenalised columns alone, on all rows and then in each fold;
 *     empty if there are none
 * @param refits for the points that validation chose, each fold's least-squares refit
 * @param l1Ratios see {@link SolutionPath#l1RatioTrials}
 */
public record Alternatives(
    List<LinearModel> covariates,
    Map<Integer, List<LinearModel>> refits,
    List<L1RatioTrial> l1Ratios)
    implements Serializable {
  public static final Alternatives NONE = new Alternatives(List.of(), Map.of(), List.of());

  public Alternatives with(List<L1RatioTrial> trials) {
    return new Alternatives(covariates, refits, trials);
  }

  public @Nullable LinearModel covariatesOnAllRows() {
    return covariates.isEmpty() ? null : covariates.get(0);
  }

  public List<LinearModel> covariatesByFold() {
    return covariates.stream().skip(1).toList();
  }

  public Alternatives output(int k) {
    UnaryOperator<List<LinearModel>> own =
        models -> models.stream().map(model -> model.output(k)).toList();
    return new Alternatives(
        own.apply(covariates),
        refits.entrySet().stream()
            .collect(Collectors.toMap(Map.Entry::getKey, point -> own.apply(point.getValue()))),
        l1Ratios);
  }
}
