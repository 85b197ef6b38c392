/** Exact methods on a few columns, for polyhedral penalties and for least squares. */
package sparksmop.internal.solver.activeset;
