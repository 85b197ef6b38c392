/**
 * The outer loop: solve on the pool, scan all columns, and prove the answer or enlarge the pool.
 */
package sparksmop.internal.solver.sieve;
