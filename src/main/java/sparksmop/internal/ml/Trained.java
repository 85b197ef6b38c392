package sparksmop.internal.ml;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;

/**
 * One model as the solver gave it.
 *
 * @param quality null for a point of a loaded path
 * @param classes the negative and the positive label of a classifier; otherwise empty
 */
public record Trained(
    FitResult result, @Nullable FitQuality quality, VectorNames names, double[] classes) {}
