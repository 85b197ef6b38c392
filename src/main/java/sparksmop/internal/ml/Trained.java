package sparksmop.internal.ml;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;

/**
 * One model as the solver gave it.
 *
 * @param quality null for a point of a loaded path
 * @param baseline of a survival model
 * @param classes a classifier's labels, ascending; otherwise empty
 */
public record Trained(
    FitResult result,
    @Nullable FitQuality quality,
    @Nullable Baseline baseline,
    VectorNames names,
    double[] classes) {}
