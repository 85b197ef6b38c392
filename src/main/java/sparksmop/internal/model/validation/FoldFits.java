package sparksmop.internal.model.validation;

import java.io.Serializable;
import java.util.List;
import sparksmop.internal.model.FoldModel;
import sparksmop.internal.model.LinearModel;

/**
 * What a path's folds leave behind, from which any point's out-of-fold predictions follow.
 *
 * @param models by point and fold. A point has none unless every fold's is known
 */
public record FoldFits(List<Fold> folds, List<List<FoldModel>> models) implements Serializable {
  public static final FoldFits NONE = new FoldFits(List.of(), List.of());

  /** Each fold's model at a point, or none. */
  public List<LinearModel> at(int point) {
    return point >= 0 && point < models.size()
        ? models.get(point).stream().map(FoldModel::coefficients).toList()
        : List.of();
  }

  public FoldFits output(int k) {
    return new FoldFits(
        folds,
        models.stream()
            .map(
                point ->
                    point.stream()
                        .map(fold -> new FoldModel(fold.coefficients().output(k), fold.lambda()))
                        .toList())
            .toList());
  }
}
