package sparksmop.internal.solver.lasso;

/**
 * A solution at one lambda, by position in the pool.
 *
 * @param y the residual b − Wx
 * @param z its correlations Wᵀy
 */
record LassoPoint(double lambda, double[] x, double[] y, double[] z) {}
