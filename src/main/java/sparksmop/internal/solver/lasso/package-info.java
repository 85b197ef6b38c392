/** Fast solvers for the l1 penalty, where each solve starts near its answer, as along a path. */
package sparksmop.internal.solver.lasso;
