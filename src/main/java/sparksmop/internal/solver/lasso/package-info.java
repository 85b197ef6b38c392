/** Coordinate descent for the lasso, which beats a factor on thousands of short sparse columns. */
package sparksmop.internal.solver.lasso;
