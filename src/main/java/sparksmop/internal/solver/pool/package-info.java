/** The columns that the driver holds, and points on them. */
package sparksmop.internal.solver.pool;
