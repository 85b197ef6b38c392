package sparksmop.internal.fit.solve;

import sparksmop.internal.model.FitResult;

/** A result, with its unweighted residual on every row, those of weight 0 too. */
public record Fitted(FitResult result, double[] residual) {}
